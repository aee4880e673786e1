using LinearAlgebra
using Test
import MIDBF

const m, n = 1500, 1200
const x = (0:(m - 1)) ./ m
const xi = (-n ÷ 2):(n ÷ 2 - 1)
speed(a) = (2 + sinpi(2 * a)) / 16
phase(a, b) = a * b + speed(a) * abs(b)
const Phi = [phase(a, b) for a in x, b in xi]
const exact = cispi.(2 .* Phi)
const f = cispi.(1000 .* sin.((1:n) .^ 2))
const g = cispi.(1000 .* sin.((1:m) .^ 2))

difference(actual, expected) = norm(actual - expected) / norm(expected)

@testset "every description of K" begin
    rows, columns = 1:97:m, 1:83:n
    descriptions = (
        (phase = phase,),
        (entries = (i, j) -> exact[i, j],),
        (matvec = v -> exact * v, rmatvec = v -> exact' * v),
        (phase_factors = (permutedims(hcat(x, speed.(x))), permutedims(hcat(xi, abs.(xi)))),),
        (phase_lines = (i -> Phi[i, :], j -> Phi[:, j]),),
        (phase_samples = (rows, Phi[rows, :], columns, Phi[:, columns]),),
    )
    for description in descriptions
        K = MIDBF.factorize(x, xi; method = :shared, description...)
        @test difference(K * f, exact * f) < 1e-6
    end
end

@testset "the operator" begin
    K = MIDBF.factorize(x, xi; phase = phase, tol = 1e-9, method = :shared)
    @test size(K') == (n, m)
    @test MIDBF.method(K) == :shared && MIDBF.statistic(K, :levels) > 0
    @test difference(K' * g, exact' * g) < 1e-9
    @test difference(transpose(K) * hcat(g, g), transpose(exact) * hcat(g, g)) < 1e-9
    @test mul!(view(zeros(ComplexF64, 2 * m), 1:2:(2 * m)), K, f) == K * f
    @test mul!(similar(g), MIDBF.Workspace(K), f) == K * f
    @test K * (1:n) == K * ComplexF64.(1:n)
    @test_throws DimensionMismatch K * g

    file, stream = tempname(), IOBuffer()
    MIDBF.save(file, K)
    MIDBF.save(stream, K)
    @test MIDBF.load(file) * f == MIDBF.load(seekstart(stream)) * f == K * f
    rm(file)
    close(K)
    close(K)
    @test_throws MIDBF.Error K * f
end

@testset "grids" begin
    polar = [r * f(t) for f in (cos, sin), r in 1 .+ (0:39) ./ 40, t in (0:29) ./ 30]
    waves = [(a, b)[k] for k in 1:2, a in 0:23, b in 0:0.5:17.5]
    K = MIDBF.factorize(polar, waves; phase = dot, tol = 1e-4, method = :shared, applies = 1)
    direct = cispi.(2 .* (reshape(polar, 2, :)' * reshape(waves, 2, :)))
    @test difference(K * f[1:864], direct * f[1:864]) < 1e-4
    @test sort(MIDBF.path(MIDBF.Plan(polar, waves), :columns)[1]) == 1:864
    @test_throws DimensionMismatch K * zeros(36, 24)
    @test_throws MIDBF.Error MIDBF.Plan(zeros(1, 2, 2, 2, 2, 2), waves)
    @test_throws MIDBF.Error MIDBF.Plan(polar, waves; applies = -1)
end

@testset "the check" begin
    for (asked, given) in (:auto => :complete, :complete => :complete, :sampled => :sampled)
        @test MIDBF.check(MIDBF.factorize(x, xi; phase = phase, check = asked)) == given
    end
    @test_throws ArgumentError MIDBF.factorize(x, xi; phase = phase, check = :full)
end

@testset "progress" begin
    stages = Symbol[]
    MIDBF.factorize(x, xi; phase = phase, progress = (stage, done) -> push!(stages, stage))
    @test :build in stages && :unknown ∉ stages
    for progress in (false, nothing, true)
        log = tempname()
        open(log, "w") do file
            redirect_stderr(() -> MIDBF.factorize(x, xi; phase = phase, progress = progress), file)
        end
        @test occursin("midbf: build", read(log, String)) == (progress === true)
        rm(log)
    end
    @test MIDBF.name_of(MIDBF.STAGES, 99) == MIDBF.name_of(MIDBF.STAGES, -1) == :unknown
end

@testset "a monitor" begin
    heard = []
    MIDBF.factorize(x, xi; phase = phase, monitor = now -> push!(heard, now))
    @test issorted([now.overall for now in heard]) && heard[end].overall == 1
    @test heard[findfirst(now -> now.forecast > 0, heard)].stage == :layout
end

@testset "builds whose callbacks yield to each other" begin
    order = Int[]
    function build(task, method)
        function entries(i, j)
            if i % 16 == j % 16 == 0
                push!(order, task)
                yield()
            end
            return exact[i, j]
        end
        return MIDBF.factorize(x, xi; entries = entries, method = method, threads = 2,
            progress = (stage, done) -> yield())
    end
    methods = (:per_pair, :shared, :per_pair)
    tasks = [@async build(task, method) for (task, method) in enumerate(methods)]
    for K in fetch.(tasks)
        @test difference(K * f, exact * f) < 1e-6
        close(K)
    end
    @test !issorted(order)
end

@testset "blocks" begin
    odd(i, j) = (i, j) == (701, 32) ? 5.0 + 0im : exact[i, j]
    K = MIDBF.factorize(x, xi; entries = odd, method = :shared)
    @test MIDBF.block_counts(K) == (butterfly = 1, low_rank = 0, dense = 0, patch = 1)
    whole, patch = MIDBF.blocks(K)
    @test whole.type == :butterfly && whole.rank > 0 && whole.rows == 1:m
    @test patch == (type = :patch, rank = 0, rows = [701], columns = [32])
    @test first(MIDBF.blocks(K')).rows == 1:n
end

@testset "recovery" begin
    plan = MIDBF.Plan(x, xi)
    @test sort(MIDBF.path(plan, :rows)[1]) == 1:m
    low = MIDBF.recover(x, xi; entries = (i, j) -> exact[i, j], plan = plan)
    @test difference(low[1:m, 1:n], exact) < 1e-6
    @test size(MIDBF.phase_factors(low, :columns), 2) == n
    @test difference(MIDBF.factorize(low) * f, exact * f) < 2e-6
end

@testset "failures" begin
    @test_throws DomainError MIDBF.factorize(x, xi; phase = (a, b) -> sqrt(-1 - a))
    @test_throws MIDBF.Error MIDBF.factorize([NaN], xi; phase = phase)
    @test_throws ArgumentError MIDBF.factorize(x, xi; phase = phase, tolerance = 1e-3)
end

include("data.jl")
