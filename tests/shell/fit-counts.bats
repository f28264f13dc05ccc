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
    says "add --junction-mass" lnet-fit '~ log(aadt)' --model negbin "$town" --report
    lnet-fit -q '~ log(aadt)' --model negbin --junction-mass --robust "$town" |
        holds '.tables | (.lixels.fit_count | add < 988 and all(. == floor)) and .coefficients.term[1] == "(Junction)"
            and (.coefficients | .lower[2] < 0.6 and .upper[2] > 0.6)'
    refuses 2 "for the Poisson model" lnet-fit '~ x' --model negbin --mark year "$town"
    chain '0 3 1 0 0 2 0 1 5 0 22 4 0 1 30 0' >none.json
    refuses 1 "'kindb' grows without end" lnet-fit '~ kind' --model negbin none.json
}
