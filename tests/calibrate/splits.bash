# shellcheck shell=bash disable=SC2154  # tests/calibrate/run sets data
# Six splits of real accidents into earlier and later years, for other studies to source.
[[ -e cambridge.json ]] || lnet-build -q "$data"/cambridge/{roads.geojson,crashes.csv} -o cambridge.json
[[ -e leeds.json ]] || lnet-build -q "$data"/leeds/{roads.gpkg,casualties-*.csv} --snap 20 --unique-by 'Reference Number' \
    --severity 'Casualty Severity' --severity-values 1=fatal,2=serious,3=slight -o leeds.json
[[ -e montana.json ]] || lnet-build -q "$data"/montana/{roads.geojson,crashes.csv.gz} --x SMS_X_CORD --y SMS_Y_CORD \
    --events-crs EPSG:32100 -o montana.json

# for_each_split FUNCTION: calls it with a name, a document, the first and the last later year, and flags.
for_each_split() {
    local bicycles="\"Object 1\" = 'Bicycle' OR \"Object 2\" = 'Bicycle'"
    "$1" "Cambridge" cambridge.json 2013 2016 --class MajorRoad
    "$1" "Cambridge, from one year" cambridge.json 2011 2013 --class MajorRoad
    "$1" "Cambridge, bicycles" cambridge.json 2012 2014 --class MajorRoad --focus "$bicycles"
    "$1" "Leeds" leeds.json 2012 2014 --class CLASSIFICA
    "$1" "Leeds, fatal or serious" leeds.json 2012 2014 --class CLASSIFICA --focus "build_severity IN ('fatal','serious')"
    "$1" "Montana" montana.json 2022 2023 --exposure TYC_AADT
}
