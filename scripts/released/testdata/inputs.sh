#!/usr/bin/env bash
# The inputs of the corpus, as the release writes them. inputs_test.go adds flawed ones.

printf '%s\n' x,y,z 0,0,0 0,.5,0 0,1,0 0,1.5,0 0,2,0 0,2.5,0 0,3,0 0,3.5,0 >line.csv
printf '%s\n' x,y,z 0,0,0 .5,0,0 1,.1,0 0,.5,0 .5,.4,.1 1,.5,0 .1,1,0 .6,1,.2 >plane.csv
printf '%s\n' 'x (mm),y (mm)' 0,0 0,40 0,80 0,120 >mics.csv
printf '%s\n' 1+0j 1.1+0.1j 0.9-0.2j 1+0.05j 1.05-0.1j 0.95+0j 1+0.2j 1.1-0.05j >gains.txt
printf '%s\n' re,im 1,0 1.1,0.1 0.9,-0.2 1,0.05 1.05,-0.1 0.95,0 1,0.2 1.1,-0.05 >pairs.csv
printf '%s\n' 1+0j 1+0j 1+0j 1+0j 1+0j 1+0j 1+0j 1+0j >broadside.txt
printf '%s\n' 1+0j -1+0j -1+0j 1+0j 0+1j 1+0j 0-1j 1+0j >odd.txt
printf '%s\n' 1+0j 1+0j 1+0j 1+0j >four.txt
printf '%s\n' 0 0 0 0 0 0 0 0 >zeros.txt
printf '%s\n' lost.npy 'the recorder was off' >lost.failed

scene=(--sensors 8 --snapshots 96 --interferers '30,-40' --snr 12)
bfkit simulate "${scene[@]}" -o c.npy --truth truth.npz
bfkit simulate "${scene[@]}" -o c.parquet --truth truth.parquet
bfkit simulate "${scene[@]}" -o c.npz
bfkit simulate "${scene[@]}" --seed 2 --precision single -o single.npy
bfkit simulate "${scene[@]}" --seed 3 --no-signal --burst-rate 0.05 -o free.npy --truth free-truth.npz
bfkit simulate "${scene[@]}" --seed 4 --drift 10 --reflections 15 -o moving.npy --truth moving-truth.npz
bfkit simulate "${scene[@]}" --seed 5 --noise-correlation 0.8 -o coloured.npy
bfkit simulate --sensors 8 --snapshots 96 --seed 6 --noise-correlation 0.8 --no-signal --interferers none -o noise.npy
bfkit simulate --sensors 32 --snapshots 64 --gain-error 0.05 --pointing-error 0.5 -o large.npy --truth large-truth.npz
bfkit simulate --sensors 8 --snapshots 3000 --interferers 30 -o long.npy
bfkit simulate --array plane.csv --frequency 1500 --speed water --elevation 20 --snapshots 96 --interferers 100 --snr 15 -o plane.npy

sound=(--array mics.csv --speed air --rate 8000 --snapshots 1024)
bfkit simulate "${sound[@]}" --interferers 40 --snr 15 -o series.wav --truth series-truth.npz
bfkit simulate "${sound[@]}" --interferers 40 --snr 15 -o series.npy
bfkit simulate "${sound[@]}" --seed 2 --interferers none --no-signal -o hiss.wav
bfkit simulate --sensors 4 --rate 1e6 --frequency 1e9 --band -2e5:2e5 --snapshots 1024 --interferers 40 -o iq.npz --truth iq-truth.npz

# Stage files: one cell, blocks, and blocks by bins.
wide=(--array mics.csv --speed air --fft 16 --band 900:3100 --block 48)
for format in npz parquet; do
	bfkit scatter c.npy -o "scatter.$format"
	bfkit spikes c.npy -o "spikes.$format"
	bfkit weights c.npy --look 0 -o "weights.$format"
	bfkit scatter c.npy --block 32 -o "block-scatter.$format"
	bfkit spikes c.npy --block 32 -o "block-spikes.$format"
	bfkit weights c.npy --block 32 --look 0,10 -o "block-weights.$format"
	bfkit scatter series.wav "${wide[@]}" -o "grid-scatter.$format"
	bfkit spikes series.wav "${wide[@]}" -o "grid-spikes.$format"
	bfkit weights series.wav "${wide[@]}" --look 0 -o "grid-weights.$format"
	bfkit spikes coloured.npy --noise-from noise.npy --forward-backward -o "white-spikes.$format"
	bfkit scan c.npy -o "scan.$format"
	bfkit beamform c.npy --look 0,10 -o "beams.$format"
done
bfkit scatter noise.npy -o noise-scatter.npz
bfkit weights c.npy --look 0 -o weights.npy
bfkit weights c.npy --look 0 --channels 0:6 -o picked-weights.npz
bfkit weights c.npy --look 0 --method auto -o auto-weights.npz
bfkit weights series.wav --array mics.csv --speed air --fft 16 --band 900:3100 --look 0 -o bin-weights.npz

bfkit evaluate c.npy --look 0 -o report.json -o report.parquet -o report.csv >/dev/null
bfkit evaluate free.npy --look 0 --truth free-truth.npz -o exact.json -o exact.parquet >/dev/null
bfkit evaluate series.wav "${wide[@]}" --look 0 --methods das,spiked -o grid-report.json -o grid-report.parquet >/dev/null
bfkit evaluate --sensors 8 --trials 2 --methods das -o study.json >/dev/null
