# Data as users hold it: real and single arrays, images, radians, and points that carry more.

function reloaded(K)
    stream = IOBuffer()
    MIDBF.save(stream, K)
    return MIDBF.load(seekstart(stream))
end

function refusal(call)
    try
        call()
    catch exception
        return sprint(showerror, exception)
    end
    return ""
end

const types = (ComplexF64, ComplexF32, Float64, Float32)
typed(T, values) = T.(T <: Real ? real(values) : values)

@testset "an operator of $T" for T in types
    K = reloaded(MIDBF.factorize(x, xi; phase = phase, real = T <: Real, eltype = T))
    matrix = T <: Real ? real(exact) : exact
    @test eltype(K) == eltype(K') == T
    for S in types
        input = typed(S, f)
        result = @inferred K * input
        @test result isa Vector{promote_type(T, S)}
        @test difference(result, matrix * input) < 1e-6
    end
    @test eltype(K * (1:n)) == T
    input = typed(T, g)
    @test difference(mul!(zeros(T, n), MIDBF.Workspace(K'), input), matrix' * input) < 1e-6
end

@testset "arrays and views are not copied" begin
    K = MIDBF.factorize(x, xi; phase = phase, real = true, eltype = Float32)
    inputs, outputs = typed(Float32, [f conj(f) -f; 1 1 1]), zeros(Float32, m + 5, 3)
    input, output = view(inputs, 1:n, 1:2:3), view(outputs, 3:(m + 2), 2:3)
    mul!(output, K, input)
    @test (@allocated mul!(output, K, input)) < n * sizeof(Float32)
    @test difference(output, real(exact) * input) < 1e-6
    @test count(!iszero, outputs) == 2 * m
    @test K * view(input, :, 2:-1:1) ≈ output[:, 2:-1:1]
end

@testset "what the first release did" begin
    K = MIDBF.factorize(x, xi; phase = phase, tol = 1e-9)
    @test [K, K'] isa Vector{MIDBF.Operator} && eltype(MIDBF.Operator) == ComplexF64
    @test repr(K) == "1500 x 1200 MIDBF.Operator"
    @test (@inferred K * ones(Float32, n, 2)) isa Matrix{ComplexF64}
    @test K * big.(f) isa Vector{ComplexF64} && K * Any[f...] == K * f
    @test mul!(zeros(ComplexF32, m), K, f) == ComplexF32.(K * f)
    shared = copy(g)
    @test mul!(shared, K, view(shared, 1:n)) == K * g[1:n]
end

@testset "images, radians and six coordinates" begin
    pixel(a, b) = (a, b, 0, 1, 2, sin(3 * a + 2 * b) / 4)
    pixels = [pixel(i / 30, j / 20)[k] for k in 1:6, i in 1:30, j in 1:20]
    waves = [(3 * i, 2 * j)[k] for k in 1:2, i in 1:12, j in 1:25]
    chirp(p, w) = p[1] * w[1] + p[2] * w[2] + p[6] * norm(w)
    K = reloaded(MIDBF.factorize(pixels, waves; phase = chirp, phase_unit = :radians))
    @test MIDBF.grid(K, :rows) == MIDBF.grid(K', :columns) == (30, 20)

    images = reshape(f[1:600], 12, 25, 2)
    matrix = [cis(chirp(pixels[:, p], waves[:, w]))
              for p in CartesianIndices((30, 20)), w in CartesianIndices((12, 25))]
    direct = [sum(matrix[i, j, :, :] .* images[:, :, k]) for i in 1:30, j in 1:20, k in 1:2]
    image, result = images[:, :, 2], direct[:, :, 2]
    @test difference(K * images, direct) < 1e-6
    @test size(K * image) == (30, 20) && difference(K * image, result) < 1e-6
    @test K * vec(image) == vec(K * image) == mul!(zeros(ComplexF64, 600), K, image)
    @test K * transpose(permutedims(image)) == K * image
    back = [dot(matrix[:, :, i, j], result) for i in 1:12, j in 1:25]
    @test difference(K' * result, back) < 1e-6
    @test occursin("(25, 12), but must have (12, 25) or (300,)", refusal(() -> K * image'))
    @test occursin("must have (30, 20, 2)", refusal(() -> mul!(result, K, images)))
end

@testset "coincident points" begin
    ring = [h(2 * pi * i / 400) for h in (cos, sin), i in 1:400]
    green(a, b) = cis(20 * norm(a - b)) / norm(a - b)
    K = MIDBF.factorize(ring, ring; phase = (a, b) -> 20 * norm(a - b), phase_unit = :radians,
        amplitude = (a, b) -> 1 / norm(a - b), coincident = 30 - 20im)
    matrix = [a == b ? 30.0 - 20im : green(a, b) for a in eachcol(ring), b in eachcol(ring)]
    @test difference(K * f[1:400], matrix * f[1:400]) < 1e-6
end

@testset "refusals name the argument" begin
    says(text; keywords...) =
        occursin(text, refusal(() -> MIDBF.factorize(x, xi; phase = phase, keywords...)))
    @test says("only with real = true"; eltype = Float32)
    @test says("eltype is Float16"; eltype = Float16, real = true)
    @test says("real is 1"; real = 1)
    @test says("single"; eltype = ComplexF32, tol = 1e-8)
    @test says("phase_unit is :degrees"; phase_unit = :degrees)
    @test says("method is :fast"; method = :fast)
    @test says("coincident is :zero"; coincident = :zero)
    K = MIDBF.factorize(x, xi; phase = phase)
    @test occursin("give a complex output", refusal(() -> mul!(zeros(m), K, real(f))))
end
