# Adds standardised covariates to a grid's edges: n0 to n3 are normal, and s0 to s3 are skewed or
# binary, and correlated.
def uniform($k): (. * 12.9898 + $k * 78.233 | sin) * 43758.5453 | . - floor;
def normal($k): (-2 * (uniform($k) | log) | sqrt) * (uniform($k + 10) * 6.283185307 | cos);
def standardised: (add / length) as $mean | map(. - $mean) | (map(. * .) | add / length | sqrt) as $sd | map(. / $sd);
.tables.edges |= ((.from | keys | map(. + 1)) as $rows | def column(f): $rows | map(f) | standardised; . + {
    n0: column(normal(0)), n1: column(normal(1)), n2: column(normal(2)), n3: column(normal(3)),
    s0: column(normal(0) / 2 | exp), s1: column(normal(1)),
    s2: column(if normal(0) + normal(2) > 1.8 then 1 else 0 end), s3: column((normal(1) + normal(3)) / 2 | exp)})
