# The monthly job. Drop an export into exports/ and run make. The results of each month stay in
# results/, and a step that fails leaves its old file as it was. For cron:
#
#   0 6 * * *  make -s -C "$HOME/road-safety"
#
# It prints only when there is news or trouble, so that is when cron sends mail.
SHELL := bash
.SHELLFLAGS := -euo pipefail -c

ROADS := roads.geojson
EXPORTS := $(sort $(wildcard exports/*.csv))
# If there is such a file of finished works, the report says whether they helped.
WORKS := $(wildcard works.csv)

# Write your city's choices in settings.toml; see lnet(7). Without it, the example's apply.
SETTINGS := $(wildcard settings.toml)
ifeq ($(SETTINGS),)
NETWORK := work/roads.json
BUILD := --unique-by id --severity severity
SEARCH := --months 36 --exposure aadt --class class --weight harm --mark user --from cyclist
EFFECT := --end end
else
# Options that change the network apply to the file of roads, so no saved copy serves.
NETWORK := $(ROADS)
BUILD := --config $(SETTINGS)
SEARCH := $(BUILD)
EFFECT := $(BUILD)
LATER := $(BUILD)
endif

# An export that loses more than this share of its rows stops the job.
MAX_DROPPED := 0.05

# Exports are named so that they sort by date, as 2025-12.csv does.
MONTH := $(basename $(notdir $(lastword $(EXPORTS))))
NOW := results/$(MONTH)
PREVIOUS := $(lastword $(filter-out $(NOW)/%,$(sort $(wildcard results/*/hotspots.json))))

ifeq ($(EXPORTS),)
$(error put the accident exports in exports/)
endif

all: $(NOW)/hotspots.csv $(NOW)/hotspots.gpkg $(NOW)/corridors.gpkg $(if $(WORKS),$(NOW)/effect.csv) $(NOW)/report.html

# Says how the files are read and, if there is no settings.toml, writes one.
check:
	lnet-build --check $(ROADS) $(EXPORTS) $(if $(SETTINGS),--config $(SETTINGS),-o settings.toml)

work/roads.json: $(ROADS)
	@mkdir -p $(@D)
	lnet-build -q $< -o $@

# Each export is tried alone, so that good years cannot hide a bad month.
work/%.checked: exports/%.csv $(NETWORK) $(SETTINGS)
	@mkdir -p $(@D)
	lnet-build -q $(NETWORK) $< $(BUILD) --max-dropped $(MAX_DROPPED) --rejects work/$*.rejects.csv --summary -o $@

work/accidents.json: $(EXPORTS:exports/%.csv=work/%.checked) exports
	lnet-build -q $(NETWORK) $(EXPORTS) $(BUILD) -o $@

$(NOW)/hotspots.json: work/accidents.json Makefile
	@mkdir -p $(@D)
	lnet-hotspots $< $(SEARCH) $(if $(PREVIOUS),--previous $(PREVIOUS) --exit-if-new) -o $@ || \
	    { [[ $$? == 3 ]] && lnet-export changes $@; }

$(NOW)/hotspots.csv $(NOW)/hotspots.gpkg: $(NOW)/hotspots.json
	lnet-export -q hotspots $< -o $@

# These continue the study of lnet-hotspots, but the works are judged on all the years.
work/findings.json: $(NOW)/hotspots.json $(WORKS)
	lnet-risk -q $< $(LATER) | lnet-corridors -q $(LATER) $(if $(WORKS),| lnet-effect -q --treated $(WORKS) --months 1200 $(EFFECT)) -o $@

$(NOW)/corridors.gpkg $(NOW)/effect.csv: work/findings.json
	lnet-export -q $(basename $(@F)) $< -o $@

$(NOW)/report.html: work/findings.json
	lnet-plot -q $< -o $@

.PHONY: all check
