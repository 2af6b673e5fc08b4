/* The choice of an instruction set. CMakeLists.txt compiles the kernel once for each path and block size. */
#include "setup.h"

#ifdef HFC_X86_PATHS
#include "processor.h"

extern const hfc_kernel hfc_avx2_points, hfc_avx2_arrays, hfc_avx512_arrays;
#endif

/* The library as one source file has a single kernel, which serves arrays too. */
#ifdef HFC_ONE_PATH
#define hfc_portable_arrays hfc_portable_points
#endif
extern const hfc_kernel hfc_portable_points, hfc_portable_arrays;

/* Each path needs all that the one before it needs. */
static const hfc_path compiled_paths[] = {
    {"portable", &hfc_portable_points, &hfc_portable_arrays},
#ifdef HFC_X86_PATHS
    {"avx2", &hfc_avx2_points, &hfc_avx2_arrays},
    {"avx512", &hfc_avx2_points, &hfc_avx512_arrays},
#endif
};

int hfc_usable_paths(const hfc_path **paths) {
    *paths = compiled_paths;
#ifdef HFC_X86_PATHS
    return 1 + widest_vectors();
#else
    return 1;
#endif
}

const hfc_path *hfc_fastest_path(void) {
    const hfc_path *paths;
    const int count = hfc_usable_paths(&paths);
    return &paths[count - 1];
}
