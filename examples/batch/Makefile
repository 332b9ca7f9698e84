# Takes a folder of captures to beams, a report for each, and one summary.
# Copy this folder, then edit the settings here or give them on the command line:
#
#   make -j8 LOOK=30      on this machine
#   make slurm LOOK=30    as a Slurm job array
#
# Run it again at any time. It redoes only what has changed, failed or not finished.

# Every file under CAPTURES whose name matches PATTERN is a capture. With --join in
# CAPTURE_FLAGS, those of one folder make one capture together.
CAPTURES = captures
PATTERN  = *
OUT      = results
BFKIT    = bfkit

# The flags are those of `bfkit weights --help`, by its headings.
CAPTURE_FLAGS =
SCATTER_FLAGS =
ARRAY_FLAGS   =
SPIKES_FLAGS  =
WEIGHTS_FLAGS =
# Azimuths in degrees, or a file of steering vectors to use in their place.
LOOK     = 0
STEERING =
METHOD   = spiked
# npy, npz, parquet or wav.
BEAM_FORMAT = npy
# More flags for `bfkit evaluate`, such as --methods das,spiked,auto.
REPORT_FLAGS =

# Flags for sbatch, such as --partition=short --cpus-per-task=4 --time=30.
JOB_FLAGS =
# The most tasks in a job array. With more captures, each task takes several.
MAX_TASKS = 500

# ---- Nothing below needs editing. ----

MAKEFLAGS += --no-builtin-rules
.PHONY: all slurm slurm-task slurm-summary
export CAPTURES OUT BFKIT BEAM_FORMAT JOB_FLAGS MAX_TASKS MAKE PATTERN JOINED

JOINED := $(if $(filter -join --join -join=% --join=%,$(CAPTURE_FLAGS)),yes)

quote   = '$(subst ','\'',$1)'
# $(shell), but a failure stops Make.
checked = $(shell $1)$(if $(filter 0,$(.SHELLSTATUS)),,$(error the batch cannot start))

makefile := $(call quote,$(strip $(MAKEFILE_LIST)))
here     := $(call quote,$(shell dirname -- $(makefile)))
batch    := bash $(here)/batch.sh

ifeq ($(filter npy npz parquet wav,$(BEAM_FORMAT)),)
$(error BEAM_FORMAT must be npy, npz, parquet or wav)
endif

# A method or a look in WEIGHTS_FLAGS stands in for the default. A report takes no --method.
flagged := $(call checked,$(batch) method $(WEIGHTS_FLAGS))
shaping := $(call checked,$(batch) methodless $(WEIGHTS_FLAGS))
method  := $(or $(flagged),$(METHOD))
ifneq ($(filter-out $(method) $(if $(filter file,$(origin METHOD)),spiked),$(METHOD)),)
$(error METHOD is $(METHOD), but WEIGHTS_FLAGS has --method $(flagged); give one of them)
endif
aimed   := $(filter $(foreach f,-look --look -steering --steering,'$f' '$f=%),$(shaping))
look    := $(if $(and $(aimed),$(filter file:0,$(origin LOOK):$(LOOK))),,--look $(LOOK))

aim           = $(if $(STEERING),--steering $(call quote,$(STEERING)),$(look)) $(shaping)
# The array matters to a scatter only where it places the frequency bins.
scatter_flags = $(CAPTURE_FLAGS) $(SCATTER_FLAGS) $(if $(findstring -fft,$(CAPTURE_FLAGS)),$(ARRAY_FLAGS))
spikes_flags  = $(ARRAY_FLAGS) $(SPIKES_FLAGS)
weights_flags = $(aim) --method $(method)
all_flags     = $(CAPTURE_FLAGS) $(SCATTER_FLAGS) $(spikes_flags)
report_flags  = $(all_flags) $(aim) $(REPORT_FLAGS)

# A stamp is an empty file whose name changes with what it stands for: a
# capture's size and time, or a stage's flags and the files that they name.
# So Make never sees a capture's own name, and notices one replaced by an older file.
list     = $(batch) list $(call quote,$(CAPTURES)) $(call quote,$(PATTERN)) $(call quote,$(OUT)) $(JOINED)
captures := $(call checked,$(list))
stamp    = $(OUT)/.stamps/$1-$(call checked,$2)
scatter  := $(call stamp,scatter,$(batch) digest $(scatter_flags))
spikes   := $(call stamp,spikes,$(batch) digest $(spikes_flags))
weights  := $(call stamp,weights,$(batch) digest $(weights_flags))
report   := $(call stamp,report,$(batch) digest $(report_flags))
roster   := $(call stamp,roster,$(list) | cksum | tr ' ' -)

folders := $(dir $(captures))
outputs := $(foreach f,$(folders),$(addprefix $f,scatter.npz spikes.npz weights.npz beam.$(BEAM_FORMAT) report.html report.json))

all: $(OUT)/summary.html

# Runs bfkit with {} standing for the capture. If the capture is at fault, that
# is recorded for the summary, and Make goes on.
run = @$(batch) run $@ $< $1

$(addsuffix scatter.npz,$(folders)): $(scatter)
	$(call run,scatter {} $(scatter_flags) -o $@)

$(addsuffix spikes.npz,$(folders)): %/spikes.npz: %/scatter.npz $(spikes)
	$(call run,spikes $< $(spikes_flags) -o $@)

# These methods need the snapshots, which a spikes file does not hold.
weights_input = $(if $(filter auto loaded self-loaded smi spiked-scm,$(method)),{} $(all_flags),$<)
$(addsuffix weights.npz,$(folders)): %/weights.npz: %/spikes.npz $(weights)
	$(call run,weights $(weights_input) $(weights_flags) -o $@)

$(addsuffix beam.$(BEAM_FORMAT),$(folders)): %/beam.$(BEAM_FORMAT): %/weights.npz
	$(call run,apply {} --weights $< -o $@)

%/report.html %/report.json: %/spikes.npz $(report)
	$(call run,evaluate {} $(report_flags) -o $*/report.html -o $*/report.json)

$(OUT)/summary.html: $(outputs) $(roster)
	@$(list) | $(batch) summarise

$(foreach c,$(captures),$(eval $(dir $c)scatter.npz: $c))

# Flags are checked before any capture is begun.
$(captures): | $(scatter) $(spikes) $(weights) $(report)
	@mkdir -p $(@D) && rm -f $(@D)/.capture-* && touch $@
$(scatter):
	@$(batch) stamp $@ scatter $(scatter_flags)
$(spikes):
	@$(batch) stamp $@ spikes $(spikes_flags)
$(weights):
	@$(batch) stamp $@ weights $(weights_flags)
$(report):
	@$(batch) stamp $@ evaluate $(report_flags)
$(roster):
	@$(batch) stamp $@

# Here the rules above remove what is out of date, and the jobs make what is missing.
slurm: run = $(if $(wildcard $(basename $@).*),@rm -f $(basename $@).*)
slurm: $(outputs) $(roster)
	@$(list) | $(batch) unfinished | bash $(here)/slurm.sh submit $(makefile)

slurm-task: $(outputs)
	@test -z "$$($(list) | $(batch) unfinished)"

slurm-summary:
	@$(list) | $(batch) summarise
