/* Which vector instructions an x86-64 processor has, and its operating system saves. It asks the processor itself, as
 * in Intel's Software Developer's Manual, volume 1, sections 14.3 and 15.2, because MSVC has no function for that. */
#ifndef HFC_PROCESSOR_H
#define HFC_PROCESSOR_H

#include <stdint.h>

#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif

enum { NO_VECTORS, AVX2_VECTORS, AVX512_VECTORS };

typedef struct {
    uint32_t eax, ebx, ecx, edx;
} cpuid_leaf;

static inline cpuid_leaf read_cpuid(int leaf) {
#ifdef _MSC_VER
    int words[4];
    __cpuidex(words, leaf, 0);
    return (cpuid_leaf){(uint32_t)words[0], (uint32_t)words[1], (uint32_t)words[2], (uint32_t)words[3]};
#else
    cpuid_leaf words;
    __cpuid_count(leaf, 0, words.eax, words.ebx, words.ecx, words.edx);
    return words;
#endif
}

/* The register XCR0, which has a bit for each group of registers that the operating system saves. */
static inline uint32_t saved_registers(void) {
#if defined(_MSC_VER) && !defined(__clang__)
    return (uint32_t)_xgetbv(0);
#else
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

static inline int has_all(uint32_t word, uint32_t bits) { return (word & bits) == bits; }

static inline int widest_vectors(void) {
    const uint32_t fma = 1u << 12, xgetbv = 1u << 27, avx = 1u << 28;
    const uint32_t avx2 = 1u << 5, bmi1 = 1u << 3, bmi2 = 1u << 8;
    const uint32_t avx512 = 1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31; /* These are F, DQ, CD, BW and VL. */
    const uint32_t avx_registers = 0x06, avx512_registers = 0xe6;
    enum { HIGHEST_LEAF = 0, FEATURES = 1, EXTENDED_FEATURES = 7 };

    if (read_cpuid(HIGHEST_LEAF).eax < EXTENDED_FEATURES) return NO_VECTORS;
    if (!has_all(read_cpuid(FEATURES).ecx, fma | xgetbv | avx)) return NO_VECTORS;
    /* MSVC's /arch flags let it use the instructions of BMI, and all five parts of AVX-512. */
    const uint32_t extended = read_cpuid(EXTENDED_FEATURES).ebx;
    if (!has_all(extended, avx2 | bmi1 | bmi2) || !has_all(saved_registers(), avx_registers)) return NO_VECTORS;
    return has_all(extended, avx512) && has_all(saved_registers(), avx512_registers) ? AVX512_VECTORS : AVX2_VECTORS;
}

#endif
