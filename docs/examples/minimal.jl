# g(x) = sum over xi of exp(2 pi i (x xi + x^2 |xi| / 4)) f(xi), for 4096 values of each.
using LinearAlgebra
import MIDBF

x, xi = (0:4095) ./ 4096, -2048:2047
turns(a, b) = a * b + a^2 * abs(b) / 4
K = MIDBF.factorize(x, xi; phase = turns, tol = 1e-6)
f = cos.(xi .^ 2)
g = K * f

direct = [cispi(2 * turns(a, b)) for a in x[1:17:end], b in xi] * f
relative = norm(g[1:17:end] - direct) / norm(direct)
println("error against direct summation: ", relative)
@assert relative < 1e-6
