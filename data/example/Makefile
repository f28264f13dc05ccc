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
SEARCH := --months 36 --exposure aadt --class class --weight harm --mark user --from cyclist

# Exports are named so that they sort by date, as 2025-12.csv does.
MONTH := $(basename $(notdir $(lastword $(EXPORTS))))
NOW := results/$(MONTH)
PREVIOUS := $(lastword $(filter-out $(NOW)/%,$(sort $(wildcard results/*/hotspots.json))))

ifeq ($(EXPORTS),)
$(error put the accident exports in exports/)
endif

all: $(NOW)/hotspots.csv $(NOW)/hotspots.gpkg $(NOW)/report.html

work/roads.json: $(ROADS)
	@mkdir -p $(@D)
	lnet-build -q $< -o $@

# Each export is tried alone, so that good years cannot hide a bad month.
work/%.checked: exports/%.csv work/roads.json
	lnet-build -q work/roads.json $< --max-dropped 0.05 --rejects work/$*.rejects.csv --summary -o $@

work/accidents.json: $(EXPORTS:exports/%.csv=work/%.checked) exports
	lnet-build -q work/roads.json $(EXPORTS) --unique-by id -o $@

$(NOW)/hotspots.json: work/accidents.json Makefile
	@mkdir -p $(@D)
	lnet-hotspots $< $(SEARCH) $(if $(PREVIOUS),--previous $(PREVIOUS) --exit-if-new) -o $@ || \
	    { [[ $$? == 3 ]] && lnet-export changes $@; }

$(NOW)/hotspots.csv $(NOW)/hotspots.gpkg: $(NOW)/hotspots.json
	lnet-export -q hotspots $< -o $@

$(NOW)/report.html: $(NOW)/hotspots.json
	lnet-density -q $< --bandwidth 100 | lnet-plot -o $@

.PHONY: all
