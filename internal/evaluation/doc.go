// Package evaluation scores beamformers on a capture.
//
// [File] scores each (block, bin) cell by itself, many at once, and sums the scores
// in order. A cell is scored in one of three ways:
//
//   - If its truth is known, the SINR is exact (exact.go).
//   - If it has a source in the main lobe (mainlobe.go), each beam's output on held-out
//     snapshots is regressed on that source's waveform (regress.go).
//   - Otherwise the SINR is that of a test signal added to the training snapshots (inject.go).
//
// The last two use four-fold cross-validation (crossvalidate.go). Every cell is also
// checked against the model of spikes over white noise (diagnose.go).
//
// Package holdout measures beams on the folds, results holds the scores, and present
// turns them into reports. Package study runs trials on simulated scenes.
package evaluation
