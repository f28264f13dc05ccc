#!/usr/bin/env bats
# Covariates that change in time: by year along the roads, and series for the whole area.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

two_roads() {
    printf '%s\n' name,wkt 'High,"LINESTRING(0 0,100 0,200 0)"' 'Low,"LINESTRING(100 0,100 100)"' >roads.csv
}
link() { lnet-build -q --crs none --link-distance 10 roads.csv "$@"; }

# Ten days, of which the even ones are wet and have three events, and the odd ones have one.
wet_days() {
    two_roads
    echo x,y,date >events.csv
    echo date,rain >rain.csv
    for day in {10..19}; do
        echo "2024-03-$day,$((1 - day % 2))" >>rain.csv
        echo "$day,0,2024-03-$day" >>events.csv
        ((day % 2)) || printf '%s\n' "1$day,0,2024-03-$day" "100,$day,2024-03-$day" >>events.csv
    done
}

@test "counts by year keep their mean, and a station that was not counted is no change in traffic" {
    two_roads
    printf '%s\n' x,y,2018,2019,2020 20,1,1000,,1000 60,1,,9000, 101,50,700,700,700 >counts.csv
    link --covariate aadt=counts.csv:2018..2020 | holds '.summary.build.traffic == "aadt"
        and (.tables.edges | [.aadt, .aadt_2018, .aadt_2019, .aadt_2020] | unique == [[5000, 5000, 700]])'
}

@test "a table with a row for each station, direction and year gives what one with columns gives" {
    two_roads
    printf '%s\n' x,y,nb_2018,sb_2018,nb_2020,sb_2020 20,1,500,600,2000,2400 101,50,800,800,, >wide.csv
    printf '%s\n' x,y,Year,dir,n 20,1,2018,NB,500 20,1,2018,SB,600 20,1,2020,NB,2000 20,1,2020,SB,2400 \
        101,50,2018,NB,800 101,50,2018,SB,800 >long.csv
    link --covariate aadt=wide.csv:nb_2018..sb_2020 | holds '.tables.edges | .aadt_2018 == [1100, 1100, 1600]
        and (.aadt_2020 | gap([4400, 4400, 1600]) < 1e-9)'
    link --covariate aadt=long.csv:n | holds '.tables.edges | .aadt_2018 == [1100, 1100, 1600]
        and (.aadt_2020 | gap([4400, 4400, 1600]) < 1e-9)'
    printf '%s\n' wkt,year,n '"LINESTRING(0 1,200 1)",'{2018,2020}',900' >lines.csv
    link --covariate aadt=lines.csv:n | holds '.tables.edges.aadt_2020 == [900, 900, null]'
    link --covariate aadt=long.csv:n --covariate aadt_2018=wide.csv:nb_2018 |
        holds '.tables.edges | .aadt_2018 == [500, 500, 800] and .aadt_2020 == null'
}

@test "counts with marks between thousands are read as they are meant" {
    two_roads
    for count in '1,500' 1.500; do
        printf '%s\n' 'x;y;aadt' "20;1;$count" '101;50;850' >counts.csv
        link --covariate aadt=counts.csv | holds '.tables.edges.aadt == [1500, 1500, 850]'
        printf '%s\n' '101;60;850' '101;70;#DIV/0!' '101;80;850' >>counts.csv
        link --covariate n=counts.csv:aadt | holds '.tables.edges.n == [1500, 1500, 850]'
        printf '%s\n' 'date;n' "2024-03-10;$count" '2024-03-11;850' >days.csv
        says "'$count' is ambiguous" lnet-build --crs none roads.csv --series days.csv -o town.json
    done
    link --series days.csv --decimal comma | holds '.tables.series.n == [1500, 850]'
    link --covariate aadt=counts.csv --decimal point | holds '.tables.edges.aadt[0] == 1.5'
}

@test "one column of unquoted points is not split at its spaces" {
    two_roads
    printf '%s\n' wkt 'POINT(10 1)' 'POINT (20 1)' >points.csv
    link points.csv | holds '.tables.events.offset == [10, 20]'
}

@test "polygons give values by year" {
    two_roads
    printf '%s\n' wkt,people_2018,people_2019,people_2020 '"POLYGON((-9 -9,209 -9,209 9,-9 9,-9 -9))",100,,400' \
        '"POLYGON((-9 9,209 9,209 109,-9 109,-9 9))",7,8,9' >areas.csv
    link --covariate people=areas.csv:people_2018..people_2020 | holds '.tables.edges.people_2019 | gap([200, 200, 8]) < 1e-9'
}

@test "a series is stored by day, from files by day, month or year, and survives another build" {
    two_roads
    printf '%s\n' 'Date;rain;sky' '29/02/2024;1,5;wet' '28/02/2024;-9999;dry' '29/02/2024;1,5;wet' >days.csv
    printf '%s\n' date,price 2024-02-01,7 2024-03-01,8 >months.csv
    printf '%s\n' year,name 2024,a >years.csv
    link --series days.csv | holds '.tables.series == {date: ["2024-02-28", "2024-02-29"], rain: [null, 1.5], sky: ["dry", "wet"]}'
    link --series days.csv | lnet-build -q - --series months.csv --series years.csv | holds '.tables.series
        | (.date | length) == 366 and .rain[59] == 1.5 and .price[59:61] == [7, 8] and .price[91] == null and .series_name[365] == "a"'
    echo '28/02/2024;0;wet' >>days.csv
    refuses 1 "row 5: 'sky' is 'wet' on 2024-02-28, but was already 'dry'" link --series days.csv
    printf '%s\n' a,b 1,2 >none.csv
    refuses 1 "needs one column of dates" link --series none.csv
}

@test "a series' coefficient is the ratio of the rates per day, on the days that it has" {
    wet_days
    link events.csv --series rain.csv | lnet-fit -q '~ rain' | holds '.summary.fit.days == 10
        and (.tables.coefficients | (.rate_ratio | gap([1 / 300, 3]) < 1e-9) and (.se[1] | near(1 / 5 + 1 / 15 | sqrt; 1e-6)))
        and (.tables.lixels.fit[0] | near(20 / 300; 1e-9))'
    sed -i '/03-1[23]/d' rain.csv
    link events.csv --series rain.csv -o gaps.json
    says "no value for 2 of the 10 days" lnet-fit '~ rain' gaps.json --summary
    lnet-fit -q '~ rain' gaps.json | holds '.summary.fit.events == 16 and (.tables.coefficients.rate_ratio | gap([1 / 300, 3]) < 1e-9)'
}

@test "days count for the share of their accidents that was recorded" {
    wet_days
    link events.csv --series rain.csv | jq '.tables.coverage = {kind: ["placed"], column: [null], from: ["2024-03-10"],
        until: ["2024-03-10"], note: ["half were placed"], value: [null], factor: [0.5]}' >town.json
    lnet-fit -q '~ rain' town.json | holds '.tables.coefficients.rate_ratio[1] | near(15 / 4.5; 1e-9)'
    lnet-fit -q '~ rain' town.json --literal | holds '.tables.coefficients.rate_ratio[1] | near(3; 1e-9)'
}

@test "a name is the column of that name, and yearly() its years" {
    printf '%s\n' flow,flow_2022,flow_2023,wkt '3000,1000,4000,"LINESTRING(0 0,100 0)"' >roads.csv
    printf '%s\n' x,y,year {1,2},0,2022 {3,4,5,6},0,2023 >events.csv
    link events.csv -o town.json
    lnet-fit -q '~ log(yearly(flow))' town.json | holds '.tables.coefficients.estimate[1] | near(0.5; 1e-9)'
    lnet-fit -q '~ log(FLOW)' town.json | holds '.summary.fit.by_year == ["FLOW"]'
    says "flow is taken as the same in every year" lnet-fit '~ offset(log(flow))' town.json --report
    refuses 1 "needs each event's day" lnet-fit '~ weekday' town.json
}

@test "what cannot take time says so" {
    wet_days
    link events.csv --series rain.csv -o town.json
    refuses 2 "'rain' changes in time, which --model negbin cannot take" lnet-fit '~ rain' town.json --model negbin
    refuses 2 "mixes the day and the road" lnet-fit '~ I(rain * x)' town.json
    refuses 1 "collinear" lnet-fit '~ rain + I(1 - rain)' town.json
    sed -i 's/2024/2014/' rain.csv
    link events.csv --series rain.csv -o town.json
    refuses 1 "has no value in the events' period" lnet-fit '~ rain' town.json
}
