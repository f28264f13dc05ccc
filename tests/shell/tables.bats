#!/usr/bin/env bats
# Encodings, workbooks and archives, as lnet-build reads them.
# shellcheck source=helpers.bash disable=SC2016,SC2154
source "$BATS_TEST_DIRNAME/helpers.bash"

on_street() {
    lines_file street.csv '530000 180000,530100 180000'
    lnet-build -q --crs 27700 street.csv "$@"
}
# table ENCODING PLACE: one event.
table() { printf '%s\n' x,y,place "530010,180001,$2" | iconv -f UTF-8 -t "$1"; }

@test "text that is not UTF-8 is refused in any container, until a pattern or a name states it" {
    table CP1250 Łódź >east.csv
    table UTF-8 Été >west.csv
    table UTF-16 Žižkov >wide.txt
    echo '[{"x": 530010, "y": 180001, "place": "Łódź"}]' | iconv -f UTF-8 -t CP1250 >east.json
    gzip -k east.csv
    zip -q east.zip east.csv
    for file in east.csv east.csv.gz east.zip east.json; do
        refuses 1 "is not UTF-8 text" on_street "$file"
        [[ $stderr == *"$file: line "[12]*"--encoding windows-1252"* ]]
        on_street "$file" --encoding CP1250 | holds '.tables.events.place == ["Łódź"]'
        on_street "$file" west.csv wide.txt --encoding "$file=CP1250" --encoding UTF-16 |
            holds '.tables.events.place == ["Łódź", "Été", "Žižkov"]'
    done
    refuses 1 "--encoding UTF-16" on_street wide.txt
    zip -q both.zip east.csv west.csv
    refuses 1 "east, west; choose one" on_street both.zip
    on_street both.zip --events-layer west | holds '.tables.events.place == ["Été"]'
    refuses 1 "both.zip: east.csv: line 2" on_street both.zip --events-layer east
    refuses 1 "east.csv: line 2" on_street west.csv --attach more=east.csv --attach-by x
}

@test "a file of places takes --encoding too" {
    table CP1250 Łódź >east.csv
    table UTF-8 Été >west.csv
    on_street west.csv -o street.json
    refuses 1 "--encoding windows-1252" lnet-dist street.json --targets east.csv
    lnet-dist -q street.json --targets east.csv --encoding CP1250 | holds '.tables.events.dist == [0]'
}

@test "a .cpg file is read as Esri spells it, and a shapefile without one is UTF-8" {
    printf '%s\n' wkt,name '"LINESTRING(530000 180000,530100 180000)",Łąkowa' >r.csv
    for pair in 'CP1250:ANSI 1250' CP1250:1250 'CP852:OEM 852' 'ISO-8859-2:ISO 88592' ISO-8859-2:8859-2 UTF-8:65001 UTF-8:System; do
        ogr2ogr r.shp r.csv -lco "ENCODING=${pair%:*}" -select name
        printf '%s\r\n' "${pair#*:}" >r.cpg
        lnet-build -q --crs 27700 r.shp | holds '.tables.edges.name == ["Łąkowa"]'
    done
    ogr2ogr r.shp r.csv -lco ENCODING=CP1250 -select name
    echo UTF-8 >r.cpg
    refuses 1 "column 'name' in row 1 is not UTF-8" lnet-build --crs 27700 r.shp
    lnet-build -q --crs 27700 r.shp --encoding r.shp=CP1250 | holds '.tables.edges.name == ["Łąkowa"]'
    rm r.cpg
    refuses 1 "--encoding windows-1252" lnet-build --crs 27700 r.shp
}

# cells CELL...: book.xlsx, with a row for each cell of the column `value`. Style 1 is a date and
# time, 2 and 3 are months, 4 is a year and 5 a time of day.
cells() {
    local rows cell
    rows='<row>'$(printf '<c t="inlineStr"><is><t>%s</t></is></c>' x y value)'</row>'
    for cell; do rows+="<row><c><v>530010</v></c><c><v>180001</v></c><c $cell</c></row>"; done
    mkdir -p xl/_rels
    echo '<workbook xmlns:r="r"><sheets><sheet name="all" r:id="a"/></sheets></workbook>' >xl/workbook.xml
    echo '<Relationships><Relationship Id="a" Type="/worksheet" Target="/xl/a.xml"/>
        <Relationship Id="b" Type="/styles" Target="styles.xml"/></Relationships>' >xl/_rels/workbook.xml.rels
    echo "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='mmmm'/><numFmt numFmtId='165' formatCode='yyyy'/></numFmts>
        <cellXfs>$(printf '<xf numFmtId="%s"/>' 0 22 17 164 165 20)</cellXfs></styleSheet>" >xl/styles.xml
    echo '<sst><si><t>雨</t><rPh><t>アメ</t></rPh></si></sst>' >xl/sharedStrings.xml
    echo "<worksheet><sheetData>$rows</sheetData></worksheet>" >xl/a.xml
    zip -qr book.xlsx xl
}

@test "a workbook's ISO dates, months and years are what they show" {
    cells 't="d" s="1"><v>2021-03-04T08:30:00</v>' 't="d"><v>2021-03-05</v>' 's="1"><v>44260.9999999999</v>'
    on_street book.xlsx --time value | holds '.tables.events.time == ["2021-03-04T08:30:00", "2021-03-05", "2021-03-06T00:00:00"]'
    cells 's="2"><v>44256</v>' 's="3"><v>44287</v>' 't="d" s="2"><v>2021-05-01T00:00:00</v>'
    on_street book.xlsx --time value | holds '.tables.events.time == ["2021-03", "2021-04", "2021-05"]'
    cells 's="2"><v>44256</v>' 's="2"><v>44270</v>'
    on_street book.xlsx --time value | holds '.tables.events.time == ["2021-03-01", "2021-03-15"]'
    cells 's="4"><v>44197</v>'
    on_street book.xlsx --time value | holds '.tables.events.time == ["2021"]'
    cells 't="d" s="5"><v>1899-12-31T08:30:00</v>' 't="d" s="5"><v>09:15:00</v>'
    on_street book.xlsx | holds '.tables.events.value == ["08:30:00", "09:15:00"]'
}

@test "a cell's text is all its runs, without phonetic guides or comments" {
    cells 't="s"><v>0</v>' 't="inlineStr"><is><r><t>Main</t></r><r><rPr><b/></rPr><t> Street_x000D_</t></r><rPh><t>x</t></rPh></is>' \
        't="str" s="1"><f>A1</f><v>none</v>'
    on_street book.xlsx | holds '.tables.events.value == ["雨", "Main Street", "none"]'
    table UTF-8 Market >a.csv
    ogr2ogr a.ods a.csv
    unzip -q a.ods content.xml
    sed -i 's|<text:p>Market|<office:annotation a="1>0"><text:p>ask<text:s/></text:p></office:annotation><draw:g><draw:g/><text:p>arrow</text:p></draw:g>&<text:s/>Hill|' content.xml
    zip -q a.ods content.xml
    on_street a.ods | holds '.tables.events.place == ["Market Hill"]'
}

@test "files of one name in an archive are told apart by their paths, and notes are no layer" {
    mkdir 2019 2020
    table UTF-8 old >2019/data.csv
    table UTF-8 new >2020/data.csv
    table UTF-8 top >data.csv
    zip -qr all.zip 2019 2020 data.csv
    refuses 1 "2019/data.csv, 2020/data.csv, data.csv; choose one" on_street all.zip
    for pair in 2019/data.csv:old 2020/data:new data.csv:top; do
        on_street all.zip --events-layer "${pair%:*}" | holds '.tables.events.place == [$place]' --arg place "${pair#*:}"
    done
    table CP1252 Été >README.txt
    printf '%s\n' 'The columns:' 'x, y' 'are in metres, on the national grid' >notes.txt
    zip -q noted.zip README.txt notes.txt data.csv
    on_street noted.zip | holds '.tables.events.place == ["top"]'
}
