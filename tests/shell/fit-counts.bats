#!/usr/bin/env bats
# Models of the counts on lixels.
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"
# shellcheck source=chain.bash
source "$BATS_TEST_DIRNAME/chain.bash"

setup_file() { build_town; }

# The values are those of MASS 7.3-58: glm.nb(n ~ log(flow) + kind + offset(log(len))), and its anova.
# Its SE.theta is from the last step but one, 0.33985, so the value here is its formula at the final theta.
@test "negative binomial regression equals glm.nb" {
    chain "$counts" | lnet-fit -q '~ log(flow) + kind' --model negbin --lixel 100 --against '~ kind' |
        holds '(.tables | .lixels.fit_count == [0, 3, 1, 9, 0, 2, 14, 1, 5, 0, 22, 4, 7, 1, 30, 6]
            and (.coefficients.estimate | gap([-8.800974881, 0.9826908536, -0.185984416]) < 1e-6)
            and (.coefficients.se | gap([2.991436292, 0.4460005173, 0.6260686217]) < 1e-6)
            and (.edges.fit_residual[:3] | gap([-0.612080942934, 0.850821957793, -0.451061745695]) < 1e-6))
        and (.summary.fit | (.theta | near(0.8124387477; 1e-6)) and (.theta_se | near(0.339886246509; 1e-6))
            and (.loglik | near(-44.94771297; 1e-9)) and (.aic | near(97.89542593; 1e-9))
            and (.poisson.loglik | near(-81.5917846073; 1e-9))
            and .against.df == 1 and (.against.p_value | near(0.0508921639225; 1e-6)))'
}

@test "a negative binomial fit with no maximum says that it does not converge" {
    chain "$counts" | jq '.tables.edges |= (.quiet = [.flow | keys[] | if . == 0 then 3 else 2 end])' >quiet.json
    refuses 1 "does not converge: the coefficient of 'quiet'" lnet-fit '~ quiet' quiet.json --model negbin --lixel 100
}

@test "events on a vertex are shared among its lixels, as fractions that glm.nb takes too" {
    chain "$counts" 50,0 50,0 50,0 | lnet-fit -q '~ log(flow) + kind' --model negbin --lixel 100 |
        holds '.tables.lixels.fit_count[:2] == [1.5, 4.5]
            and (.tables.coefficients | (.estimate | gap([-6.45655469, 0.6406765642, -0.1649731638]) < 1e-6)
                and (.se | gap([2.670497302, 0.4019423132, 0.5955573622]) < 1e-6))
            and (.summary.fit | (.theta | near(0.8760441665; 1e-6)) and (.loglik | near(-46.66628495; 1e-9)))'
}

@test "counts that vary no more than Poisson's give the Poisson fit" {
    chain '5 6 7 8 9 5 6 7 8 9 5 6 7 8 9 5' >even.json
    says "theta is infinite" lnet-fit '~ kind' --model negbin --lixel 100 even.json --report
    lnet-fit -q '~ kind' even.json | lnet-fit -q '~ kind' --model negbin --lixel 100 --as nb |
        holds '(.summary.nb | .theta == null and .overdispersion == 0 and .poisson.p_value == 1)
            and (.tables | .coefficients.se as $se | (.nb.se | gap($se) < 1e-7) and (.nb.estimate[0] | near(0.1 | log; 1e-9)))'
}

@test "junctions can be counted apart from the lixels" {
    says "add --junction-mass" lnet-fit '~ log(aadt)' --model negbin "$town" --literal --report
    lnet-fit -q '~ log(aadt)' --model negbin --junction-mass --robust "$town" |
        holds '.tables | (.lixels.fit_count | add < 988 and all(. == floor)) and .coefficients.term[1] == "(Junction)"
            and (.coefficients | .lower[2] < 0.6 and .upper[2] > 0.6)'
    refuses 2 "for the Poisson model" lnet-fit '~ x' --model negbin --mark year "$town"
    chain '0 3 1 0 0 2 0 1 5 0 22 4 0 1 30 0' >none.json
    refuses 1 "'kindb' grows without end" lnet-fit '~ kind' --model negbin none.json
}

# agrees DF MEANS ERRORS COEFFICIENT: with mgcv 1.8-41 by REML. The means, and the errors of their logarithms, are those of
# roads 0, 5 and 14; the coefficient is that of kindb, and its error.
agrees() {
    holds '(.summary.fit.df | near($df; 1e-4)) and (.tables | ([.edges.fit_expected[0, 5, 14]] | gap($means) < 1e-4)
        and ([.lixels | [.fit_upper, .fit] | transpose | .[0, 5, 14] | (.[0] / .[1] | log) / 1.959963985] | gap($errors) < 1e-4)
        and ([.coefficients | .estimate[1], .se[1]] | gap($kind) < 1e-4))' \
        --argjson df "$1" --argjson means "[$2]" --argjson errors "[$3]" --argjson kind "[$4]"
}
waves='1 2 4 9 12 20 14 11 15 9 6 4 7 9 30 16'

# gam(n ~ kind + s(flow, bs = "cr", k = 8) + offset(log(len))), with the families poisson and nb. Theta adds one to the second's df.
@test "smooth terms equal mgcv's" {
    chain "$waves" | lnet-fit -q '~ kind + s(flow, 8)' --lixel 100 |
        agrees 6.59769049 0.903919317,12.544106,23.447362 0.636062169,0.158107511,0.147800227 0.181548404,0.174977388
    chain '0 3 1 9 8 22 34 11 25 3 12 1 7 1 30 6' | lnet-fit -q '~ kind + s(flow, 8)' --model negbin --lixel 100 -o nb.json
    agrees 6.0664312 0.630021259,12.9326971,13.3642545 0.989455343,0.45803713,0.558422721 0.154375322,0.5195652 <nb.json
    holds '.summary.fit | (.theta | near(1.24406191; 1e-4)) and (.loglik | near(-49.887725; 1e-5))' nb.json
}

# A coefficient for each road, with paraPen: t(D) %*% (D / gaps) + diag(len / sum(len) / 200), where D = diff(diag(16)) and the
# gaps are those between the roads' middles.
@test "the smooth intensity over the network equals mgcv's with the same penalty" {
    chain "$waves" | lnet-fit -q '~ kind + s(network)' --lixel 100 -o field.json
    agrees 10.4181106 1.7854546,16.0667524,27.789777 0.495578951,0.212548066,0.174929444 0.0953316192,0.242152699 <field.json
    holds '.tables.smooths.penalty[0] | near(257.414718; 1e-3)' field.json
}

@test "a smooth term of a straight effect is that line, and its curve follows a bent one" {
    chain '5 6 7 8 9 6 7 8 10 11 7 8 10 11 13 8' | lnet-fit -q '~ s(flow)' --against '~ flow' |
        holds '(.summary.fit.against | .p_value == null and (.deviance | fabs) < 0.01) and (.tables.smooths | .df[0] < 1.01 and .p_value[0] > 0.05)'
    lnet-sim poisson "$town" --n 3000 --intensity 'exp(sin(2 * log(aadt)))' | lnet-fit -q '~ s(log(aadt))' --check --predict 'aadt = 1000' -o bent.json
    holds '.tables | (.edges | ([.aadt, .length] | transpose | map((.[0] | log * 2 | sin) * .[1]) | add) / (.length | add)) as $mean
        | .smooths.p_value[0] < 0.001 and (.curves | [.z, .effect, .se] | transpose | all(((.[0] * 2 | sin) - $mean - .[1] | fabs) < 4 * .[2]))
        and (.lixels.fit_predicted | max / min | near(1; 1e-9))' bent.json
    lnet-plot -o curve.svg <bent.json
}

@test "the smooth intensity keeps every event, and gives a component without any a rate" {
    planar parts.json '0 0,100 0;100 0,200 0;100 0,100 100;0 300,50 300' 100,0 100,0 100,0 10,0 12,0 13,0 15,0 16,0 18,0 19,0 150,0 100,60
    lnet-fit --literal -q '~ s(network)' --lixel 10 parts.json | holds '.tables | (.edges.fit_expected | (add | near(12; 1e-6)) and .[3] > 0.01 and .[3] < 12 / 7)
        and (.events.fit[0] as $own | [.lixels.fit[9, 10, 20]] | add / 3 | near($own; 1e-12))'
    lnet-fit -q '~ log(aadt) + s(network)' --junction-mass --lixel 50 "$town" | lnet-plot fit:field -o field.svg
}

@test "a smooth term that cannot be fitted is refused" {
    chain "$waves" >chain.json
    refuses 1 "needs at least three different values" lnet-fit '~ s(I(flow > 500))' chain.json
    refuses 1 "'kind' is text" lnet-fit '~ s(kind)' chain.json
    refuses 1 "collinear with flow" lnet-fit '~ flow + s(flow)' chain.json
    refuses 2 "part of an interaction" lnet-fit '~ kind * s(flow)' chain.json
    refuses 2 "for a surface write s(network)" lnet-fit '~ s(x, y)' chain.json
    refuses 2 "s() is for" lnet-fit '~ s(flow)' --model lgcp chain.json
    refuses 2 "takes up the clustering" lnet-fit '~ s(network)' --robust chain.json
}
