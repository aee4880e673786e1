// Fixed kernels that are not plainly smooth: with edges, outliers or a wide range of magnitudes.
// Each has n points a side unless it takes its points.

#pragma once

#include <cstdint>

#include "problems/problem.hpp"

namespace problems {

// A Fourier kernel cut off along two slanted lines, which zeroes 16% of it.
Problem slanted_mute(int64_t n);

// A Fourier kernel without its diagonal.
Problem zero_diagonal(int64_t n);

// A smooth kernel in which one row is zero in 60 columns.
Problem deaf_sensor(int64_t n);

// A smooth kernel with one odd entry, which few samples meet.
Problem flagged_entry(int64_t n);

// A smooth kernel with a bump of 0.2 turns in its phase, some 10 points wide.
Problem small_lens(int64_t n);

// The identity matrix, on random points.
Problem identity(int64_t n);

// A Gaussian beam between two parallel lines, 1/500 of their length wide.
Problem narrow_beam(int64_t n);

// exp(2 pi i r) / r on half a sphere, with ten points for each wavelength and a zero diagonal.
Problem single_layer(int64_t n);

// The Fourier kernel from random points to integer frequencies.
Problem scattered_fourier(int64_t n);

// The phase xi log x, for x over 8 decades and xi up to the Nyquist rate.
Problem mellin(int64_t n);

// Plane waves at points (offset, depth), in wavelengths. Those with |k| > 1 are evanescent.
Problem angular_spectrum(Cloud x, Cloud k);

// exp(-time rate (1 - i quality)).
Problem damped_oscillations(Cloud times, Cloud rates, double quality);

}  // namespace problems
