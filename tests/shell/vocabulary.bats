#!/usr/bin/env bats
# Severity, road user, collision, light and surface: what is read unasked, --labels, --define, --focus.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

on_road() {
    lines_file roads.csv '0 0,1000 0'
    lnet-build --crs none roads.csv "$@"
}

# rows FILE HEADER ROW...: accidents along the road.
rows() {
    printf '%s\n' "${@:2}" | awk '{ print (NR == 1 ? "x,y" : 100 * NR ",0") "," $0 }' >"$1"
}

# reads 'SEVERITY USER COLLISION LIGHT SURFACE|...' HEADER ROW...: with no flags. - is null, and . no user.
reads() {
    local got
    rows file.csv "${@:2}"
    got=$(on_road -q file.csv | jq -r '.tables.events | . as $e | [range(.x | length) as $i |
        [("severity", "user", "collision", "light", "surface") | $e["build_" + .][$i] // "-" | sub("^$"; ".")] | join(" ")] | join("|")')
    [[ $got == "$1" ]] || { echo "$2 gave: $got" && false; }
}

@test "the codes of a standard are read only if its headings prove it" {
    reads 'fatal - - dark wet|slight - - day snow_ice' Accident_Index,Accident_Severity,Light_Conditions,Road_Surface_Conditions a,1,4,2 b,3,1,4
    reads 'serious cyclist angle twilight dry|slight . rear_end dark snow_ice' \
        UKATEGORIE,UART,ULICHTVERH,IstRad,IstFuss,IstKrad,IstGkfz,STRZUSTAND 2,5,1,1,0,0,0,0 3,2,2,0,0,0,0,2
    reads 'damage . head_on day dry|fatal pedestrian other dark wet' Num_Acc,grav,catu,col,lum,surf a,1,1,1,1,1 b,2,3,6,5,2
    reads '- - - - -|- - - - -' 'Accident Severity,light,surface,injury,pedestrian' 1,1,1,0,1 3,4,2,4,2
    says "no severity is read from 'Accident Severity'" on_road file.csv -o town.json
}

@test "words are read in the headings of many countries" {
    reads 'serious pedestrian pedestrian dark wet|damage . rear_end day dry' \
        MOST_SEVERE_INJURY,FIRST_CRASH_TYPE,LIGHTING_CONDITION,ROADWAY_SURFACE_COND \
        'INCAPACITATING INJURY,PEDESTRIAN,"DARKNESS, LIGHTED ROAD",WET' 'NO INDICATION OF INJURY,REAR END,DAYLIGHT,DRY'
    reads 'serious pedestrian pedestrian - -|slight motorcyclist angle - -' tipo_accidente,tipo_vehiculo,tipo_persona,lesividad \
        'Atropello a persona,Turismo,Peatón,Ingreso superior a 24 horas' \
        'Colisión fronto-lateral,Motocicleta hasta 125cc,Conductor,Asistencia sanitaria sólo en el lugar del accidente'
    reads 'injury cyclist angle twilight wet|damage . rear_end day dry' \
        verkeersongeval_afloop,aard_ongeval,partij_1_objecttype,partij_2_objecttype,lichtgesteldheid,wegdek \
        Letsel,Flank,Personenauto,Fiets,Schemer,Nat 'Uitsluitend materiele schade,Kop/staart,Personenauto,Bestelauto,Daglicht,Droog'
    reads 'serious cyclist - - -|damage . - - -' AccidentSeverityCategory_en,AccidentInvolvingPedestrian,AccidentInvolvingBicycle \
        'Accident with severe injuries,false,true' 'Accident with property damage,false,false'
    reads 'fatal - - dark snow_ice|slight - - day dry' 'Gravité,Luminosité,État de la surface' \
        'Tué,Nuit sans éclairage public,Verglacée' 'Blessé léger,Plein jour,Sèche'
    reads 'serious - - twilight wet|slight - - day dry' Unfallschwere,Lichtverhältnisse,Straßenzustand \
        'Unfall mit Schwerverletzten,Dämmerung,nass/feucht' 'Unfall mit Leichtverletzten,Tageslicht,trocken'
}

@test "counts and flags are read, and zeros are damage only if they cover every degree" {
    reads 'injury - rear_end - wet|fatal - angle - dry|damage - sideswipe - dry' NaturaIncidente,FondoStradale,NUM_FERITI,NUM_MORTI \
        'Tamponamento,Bagnato (pioggia),2,0' 'Scontro frontale/laterale fra veicoli in marcia,Asciutto,0,1' 'Scontro laterale,Asciutto,0,0'
    reads 'serious - rear_end dark -|slight - head_on twilight -' tipo_acidente,fase_dia,mortos,feridos_leves,feridos_graves,feridos \
        'Colisão traseira,Plena Noite,0,1,1,2' 'Colisão frontal,Amanhecer,0,1,0,1'
    reads 'serious pedestrian - - -|damage . - - -' NB_MORTS,NB_BLESSES_GRAVES,NB_BLESSES_LEGERS,NB_VICTIMES_PIETON,nb_bicyclette 0,2,0,1,0 0,0,0,0,0
    on_road -q file.csv | holds '.tables.events | .build_killed == [0, 0] and .build_seriously_injured == [2, 0]'
    rows both.csv grade,killed Fatal,2
    on_road -q both.csv --severity grade | holds '.tables.events.build_killed == [2]'
    reads 'fatal pedestrian - - -|- . - - -' killed,PEDESTRIAN 2,Yes 0,
    reads 'injury - - - -|- - - - -|damage - - - -' killed,injured 0,1 0, 0,0
    reads '- - - - -|- - - - -' 'Number of Casualties,minor,major' 1,1,0 2,0,1
}

@test "look-alikes are left alone, and an unknown word is neither guessed nor an error" {
    reads '- - - - -|- - - - -' 'weather,vehicle damage,CONTRIBUTING FACTOR VEHICLE 1,place,severity' \
        'Wet,Severe,Pedestrian/Bicyclist Error,Pedestrian crossing,A' 'Dry,Minor,Unspecified,Bike lane,B'
    reads '- . - - -|- - - - -|- - - - -' 'mode' 'Pick-up Truck' 'No pedestrian' Unknown
    rows people.csv id,severity 1,Slight 1,Ghastly 2,Fatal 2,Ghastly 3,Slight
    says "left unknown for 'Ghastly' in 'severity'" on_road people.csv --unique-by id -o town.json
    holds '.tables.events.build_severity == [null, "fatal", "slight"]' town.json
    on_road -q people.csv --literal | holds '.tables.events | has("build_severity") | not'
}

@test "an accident has the users of all its rows, and its people are counted" {
    printf '%s\n' id,x,y,role,grade 1,100,0,Driver,Slight 1,100,0,Pedestrian,Serious 1,100,0,Cyclist,Serious 2,200,0,Driver,Fatal >people.csv
    printf '%s\n' id,vehicle_type 1,Car 2,Car 2,Bus >vehicles.csv
    local flags=(-q people.csv --unique-by id --attach car=vehicles.csv)
    on_road "${flags[@]}" | holds '.tables.events | .build_user == ["pedestrian;cyclist", "heavy_vehicle"]
        and .build_killed == [0, 1] and .build_seriously_injured == [2, 0]'
    on_road "${flags[@]}" --where "build_user = 'cyclist'" | holds '.tables.events.build_rows == [3]'
}

@test "people are counted by their own severity, and not by the accident's" {
    printf '%s\n' id,x,y,ACCLASS,INJURY 1,100,0,Fatal,Fatal 1,100,0,Fatal,Major 1,100,0,Fatal, \
        '2,200,0,Non-Fatal Injury,Major' '2,200,0,Non-Fatal Injury,Minor' >words.csv
    printf '%s\n' accident_index,x,y,accident_severity,casualty_severity 1,100,0,1,1 1,100,0,1,2 1,100,0,1,3 2,200,0,2,2 2,200,0,2,3 >codes.csv
    local file
    for file in words.csv codes.csv; do
        on_road -q "$file" | holds '.tables.events | .build_killed == [1, 0] and .build_seriously_injured == [1, 1]'
    done
    printf '%s\n' id,x,y,estado_fisico,mortos 1,100,0,Óbito,1 1,100,0,Óbito,1 '1,100,0,Lesões Graves,0' 2,200,0,Ileso,0 >own.csv
    on_road -q own.csv | holds '.tables.events | .build_killed == [2, 0] and .build_seriously_injured == [1, 0]'
    sed '/^1/s/.$/3/' own.csv >totals.csv
    on_road -q totals.csv | holds '.tables.events.build_killed == [3, 0]'
}

@test "the short headings of Porto Alegre and Seattle are read" {
    reads 'serious pedestrian pedestrian - -|fatal . animal - -' tipo_acid,feridos,feridos_gr,mortes,fatais \
        ATROPELAMENTO,2,1,0,0 'Atropelamento de Animal,0,0,0,1'
    rows brazil.csv data_extracao,data,hora 2023-06-01,2021-03-14,08:15
    rows seattle.csv INCDATE,INCDTTM '2021/03/14 00:00:00+00,3/14/2021 8:15:00 AM'
    local file
    for file in brazil.csv seattle.csv; do
        on_road -q "$file" | holds '.tables.events.time == ["2021-03-14T08:15:00"]'
    done
    rows foreign.csv pvm,kirjattu 2021-03-14,2021-04-20
    says "several columns could be the date: pvm, kirjattu" on_road foreign.csv -o town.json
}

@test "a code book labels the events and attached rows, and its mistakes are named" {
    rows crashes.csv id,g a,01 b,2.0 c,7
    printf '%s\n' id,k a,1 b,2 >who.csv
    printf '%s\n' 'Column;Code;Label' 'G;1;Fatal' 'g;2;Slight' 'who_k;1;Cyclist' 'who_k;2;Pedestrian' 'gone;1;x' >labels.csv
    says "no file has 'gone'" on_road crashes.csv --attach who=who.csv --attach-by id --labels labels.csv -o town.json
    holds '.tables.events | .g == ["Fatal", "Slight", "7"] and .build_severity == ["fatal", "slight", null]
        and .build_user == ["cyclist", "pedestrian", null]' town.json
    refuses 2 "is an input" on_road crashes.csv --labels labels.csv -o labels.csv
    echo 'g;02;Serious' >>labels.csv
    refuses 1 "row 7 gives the code '02' of 'g' a second label" on_road crashes.csv --labels labels.csv
    refuses 1 "there is no column 'column'" on_road crashes.csv --labels who.csv
}

@test "a definition serves the files that have its columns, and replaces what would be read" {
    rows old.csv feet,mode 1,car 0,pedestrian ,
    rows new.csv walkers 2
    local feet=(--define 'user:pedestrian=feet > 0')
    on_road -q old.csv new.csv "${feet[@]}" --define 'user:pedestrian=walkers > 0' --define 'light:dark=x < 250' |
        holds '.tables.events | .build_user == ["pedestrian", "", null, "pedestrian"] and .build_light == ["dark", null, null, "dark"]'
    says "is not applied to new.csv" on_road old.csv new.csv "${feet[@]}" -o town.json
    refuses 1 "has no column 'feet'" on_road new.csv "${feet[@]}"
    refuses 2 "is not a word for user" on_road new.csv --define 'user:horse=x > 0'
    refuses 2 "is not KIND:WORD=SQL" on_road new.csv --define 'pedestrian=x > 0'
}

# Published times for Leeds on 21 June: sunset 21:40 and the end of civil twilight 22:34, in summer time.
@test "the light is the sun's where none is recorded, on the local clock" {
    printf '%s\n' wkt '"LINESTRING(-1.55 53.8,-1.54 53.8)"' >leeds.csv
    printf -- '-1.549,53.8,%s\n' 2024-06-21T{21:36,21:45,22:29,22:40}, 2024-12-21T{15:40,17:00}, 2024-06-21, 2024-06-21T12:05,Dark |
        sed '1i lon,lat,time,light' >times.csv
    lnet-build -q --crs EPSG:4326 leeds.csv times.csv |
        holds '.tables.events.build_light == ["day", "twilight", "twilight", "dark", "day", "dark", null, "dark"]'
    lnet-build -q --crs EPSG:4326 leeds.csv times.csv --where "build_light = 'dark'" --summary | holds '.events == 3'
    # Vigo is nearer to Lisbon than to Madrid, whose clock it keeps: sunset is at 22:14.
    printf '%s\n' wkt '"LINESTRING(-8.73 42.24,-8.72 42.24)"' >vigo.csv
    printf -- '-8.725,42.24,%s\n' 2024-06-21T{13:10,22:05} | sed '1i lon,lat,time' >times.csv
    lnet-build -q --crs EPSG:4326 vigo.csv times.csv | holds '.tables.events.build_light == ["day", null]'
    lnet-build -q --crs EPSG:4326 vigo.csv times.csv --time-zone Europe/Madrid | holds '.tables.events.build_light == ["day", "day"]'
}

@test "a focus takes words, says them, and tells of files that lack what it asks for" {
    rows a.csv date,severity,cyclist,pedestrian,wet 2023-01-01,fatal,1,0,1 2023-06-01,slight,0,1,0 2023-09-01,injury,0,0,0
    rows b.csv date,severity,pedal_cycle 2024-01-01,serious,1 2024-06-01,slight,1
    on_road -q a.csv b.csv -o town.json
    local count focus
    while read -r count focus; do
        lnet-risk -q town.json --focus "$focus" --summary | holds ".events == $count"
    done <<'END'
3 cyclist
4 Pedestrians, cyclist
2 severe
1 slight,cyclist
1 wet
END
    says "no accident in b.csv is recorded with a pedestrian" lnet-risk town.json --focus pedestrian,cyclist -o risk.json
    lnet-plot -q risk.json -o risk.html
    grep -q 'with a pedestrian or a cyclist' risk.html
    says "no accident in b.csv is recorded with a value of 'cyclist'" lnet-risk town.json --focus 'cyclist = 1' -o risk.json
    says "1 accident has an injury of unknown degree" lnet-risk town.json --focus severe -o risk.json
    refuses 1 "needs each accident's light" lnet-risk town.json --focus dark
    refuses 1 "or a list of these words: severe fatal" lnet-risk town.json --focus pedestrian,cylist
}

@test "an injury of unknown degree weighs and costs as a slight one, unless it is named" {
    sed 's/,slight,/,injury,/' "$example/accidents.csv" >ungraded.csv
    local flags=(-q --sim 19 --top 3 --csv)
    lnet-build -q "$example/roads.geojson" ungraded.csv -o ungraded.json
    build_town
    lnet-hotspots "$town" "${flags[@]}" --harm slight=3 --cost fatal=90,serious=20,slight=2 >graded.csv
    lnet-hotspots ungraded.json "${flags[@]}" --harm slight=3 --cost fatal=90,serious=20,slight=2 | cmp - graded.csv
    lnet-hotspots ungraded.json "${flags[@]}" --harm injury=3,slight=0 --cost fatal=90,serious=20,injury=2 | cmp - graded.csv
}

# counts COLUMN: how many events of the document on standard input have each word.
counts() { jq -c "[.tables.events.$1[] | values | split(\";\")[]] | group_by(.) | map({(.[0]): length}) | add"; }

@test "Leeds has 590 accidents with a pedestrian, by its code book and as STATS19" {
    needs_shared
    local command=(lnet-build -q "$shared"/data/leeds/{roads.gpkg,casualties-*.csv} --snap 20 --unique-by 'Reference Number')
    "${command[@]}" --labels "$shared/data/leeds/labels.csv" -o labelled.json
    counts build_user <labelled.json | holds '.pedestrian == 590'
    # shellcheck disable=SC2016  # the variable is jq's
    "${command[@]}" | holds '.tables.events as $own | $labelled[0].tables.events | [.build_severity, .build_user, .build_surface, .build_light]
        == ($own | [.build_severity, .build_user, .build_surface, .build_light])' --slurpfile labelled labelled.json
}

@test "Manhattan, Barcelona and Cambridge are read as their own columns say" {
    needs_shared
    local data=$shared/data
    lnet-build -q "$data"/manhattan/{roads.geojson.gz,accidents.csv.gz} | holds '.tables.events |
        .build_killed == .["NUMBER OF PERSONS KILLED"] and ([.build_severity, .build_killed, .build_user,
        .["NUMBER OF CYCLIST INJURED"], .["NUMBER OF CYCLIST KILLED"]] | transpose |
        all(.[0] == (if .[1] > 0 then "fatal" else "injury" end) and (.[2] | contains("cyclist")) == (.[3] + .[4] > 0)))'
    lnet-build -q "$data"/barcelona/{roads.geojson.gz,accidents-2022.csv.gz} | holds '.tables.events |
        .build_seriously_injured == .Numero_lesionats_greus and (has("build_user") | not) and
        ([.build_severity, .Numero_morts, .Numero_lesionats_greus, .Numero_lesionats_lleus] | transpose |
        all(.[0] == (if .[1] > 0 then "fatal" elif .[2] > 0 then "serious" elif .[3] > 0 then "slight" else "damage" end)))'
    lnet-build -q "$data"/cambridge/{roads.geojson,crashes.csv} | holds '.tables.events | (has("build_severity") | not) and
        ([.build_user, .build_collision, .["Object 1"], .["Object 2"]] | transpose |
        all((.[0] // "" | test("\\bcyclist")) == (.[2:] | any(. == "Bicycle")) and (.[3] != "Parked Vehicle" or .[1] == "parked" or .[2] == "Pedestrian")))'
}

@test "Philadelphia is read alike with and without its code book, and agrees with its own flags" {
    needs_shared
    local command=(lnet-build -q "$shared"/data/philadelphia/{roads.zip,accidents-2010.csv.gz})
    local words='.tables.events | [.build_severity, .build_user, .build_collision, .build_light, .build_surface, .build_killed]'
    "${command[@]}" -o plain.json
    "${command[@]}" --labels "$shared/data/philadelphia/labels.csv" | jq -c "$words" | cmp - <(jq -c "$words" plain.json)
    holds '.tables.events | .build_killed == .FATAL_COUN and
        ([.build_user, .PEDESTRIAN, .build_severity, .FATAL, .build_collision, .REAR_END] | transpose |
        all((.[0] | contains("pedestrian")) == (.[1] == 1) and (.[2] == "fatal") == (.[3] == 1) and (.[4] == "rear_end") == (.[5] == 1)))' plain.json
}
