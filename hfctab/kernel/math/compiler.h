/* Hints to the compiler, and the linkage of the functions that one file offers to others. */
#ifndef HFC_COMPILER_H
#define HFC_COMPILER_H

#include "strict_math.h"

#include <float.h>
#include <math.h>

#if FLT_EVAL_METHOD == 2
#error "the kernel needs plain double rounding: do not compile it for the x87 unit"
#endif

/* MSVC knows the keyword restrict only under /std:c11, which a user of the C export may not have set. */
#if defined(__GNUC__) || defined(__clang__)
#define USUALLY(condition) __builtin_expect(condition, 1)
#define PREFETCH(address) __builtin_prefetch(address)
#define INLINE static inline __attribute__((always_inline))
#define NOINLINE static __attribute__((noinline))
#define ALIGNED __attribute__((aligned(64)))
#define RESTRICT __restrict
#elif defined(_MSC_VER)
#define USUALLY(condition) (condition)
#ifdef _M_X64
#include <xmmintrin.h>
#define PREFETCH(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define PREFETCH(address) (void)(address)
#endif
#define INLINE static __forceinline
#define NOINLINE static __declspec(noinline)
#define ALIGNED __declspec(align(64))
#define RESTRICT __restrict
#else
#define USUALLY(condition) (condition)
#define PREFETCH(address) (void)(address)
#define INLINE static inline
#define NOINLINE static
#define ALIGNED
#define RESTRICT restrict
#endif

/* MSVC's /arch:AVX2 includes fused multiply-adds, but has no macro for them. */
#if defined(__AVX2__) && (defined(__FMA__) || defined(_MSC_VER))
#define HAS_AVX2_AND_FMA
#endif

/* A function that a header offers is static when the kernel is one unit, and external when its files are compiled
 * apart. A fast path is always inlined, and a slow path is kept out of the fast ones. */
#ifdef HFC_ONE_UNIT
#define OFFERED static
#define OFFERED_INLINE INLINE
#define OFFERED_NOINLINE NOINLINE
#else
#define OFFERED extern
#define OFFERED_INLINE extern
#define OFFERED_NOINLINE extern
#endif

/* The kernel is compiled without contraction, so only MUL_ADD fuses a product and a sum, and only the table routes use
 * it. The exact solver, whose rounding is magnified near the critical point, thus gives the same bits with every
 * instruction set. It calls the C library's exp and log, so another library may change its last digits. */
#if defined(FP_FAST_FMA) || defined(HAS_AVX2_AND_FMA) || defined(__aarch64__) || defined(_M_ARM64)
#define MUL_ADD(a, b, c) fma(a, b, c)
#else
#define MUL_ADD(a, b, c) ((a) * (b) + (c))
#endif

#endif
