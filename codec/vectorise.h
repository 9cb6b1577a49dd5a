#pragma once

/// Builds a function twice, for the baseline and for AVX2, and picks one at load time. Such
/// functions hold plain loops that the compiler vectorises (see docs/architecture.md). The choice
/// is made before ThreadSanitizer starts, which it cannot bear.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define SNHC_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define SNHC_VECTORISED
#endif
