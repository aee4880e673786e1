// The library rounds by adding, and looks for NaNs. CMakeLists.txt takes back relaxed arithmetic,
// but cannot undo options that are put on its targets afterwards.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "libmidbf needs IEEE arithmetic; do not put -ffast-math or its parts on its targets"
#endif
