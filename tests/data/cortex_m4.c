/* Runs an embedded export on QEMU's mps2-an386 board, a Cortex-M4F, with no C library.
 *
 * cases.inc lists the calls. For each, one line of hexadecimal words goes out by semihosting: the status, the
 * SysTick ticks taken, the bytes of stack used, and the state. A first line gives the ticks of 1000 instructions. */
#include <stdint.h>

#include "r410a.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define TICKS REGISTER(0xe000e018) /* counts down, in 24 bits */
#define PAINT 0xa5c3e187u
#define PAINTED_WORDS 256

static const struct {
    int (*function)(float, float, r410a_state *);
    float a, b;
} cases[] = {
#include "cases.inc"
};

static void semihost(uint32_t operation, uintptr_t argument) {
    __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

static void print(uint32_t word, char end) {
    char text[10];
    for (int k = 0; k < 8; k++) text[k] = "0123456789abcdef"[word >> (28 - 4 * k) & 15];
    text[8] = end, text[9] = 0;
    semihost(0x04, (uintptr_t)text);
}

__attribute__((noinline)) static void run_cases(void) {
    union {
        r410a_state state;
        uint32_t words[sizeof(r410a_state) / 4];
    } out;
    volatile uint32_t *stack;
    __asm__ volatile("mov %0, sp" : "=r"(stack));
    uint32_t start = TICKS;
    __asm__ volatile("mov r0, #500\n 1: subs r0, #1\n bne 1b" : : : "r0", "cc", "memory");
    print((start - TICKS) & 0xffffff, '\n');
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        int used = PAINTED_WORDS;
        for (int k = 1; k <= used; k++) stack[-k] = PAINT;
        start = TICKS;
        const int status = cases[i].function(cases[i].a, cases[i].b, &out.state);
        const uint32_t ticks = (start - TICKS) & 0xffffff;
        while (used && stack[-used] == PAINT) used--;
        print((uint32_t)status, ' '), print(ticks, ' '), print(4 * (uint32_t)used, ' ');
        for (unsigned k = 0; k < sizeof out / 4; k++) print(out.words[k], k + 1 < sizeof out / 4 ? ' ' : '\n');
    }
}

void reset(void) {
    REGISTER(0xe000ed88) |= 0xfu << 20; /* switches the floating-point unit on */
    REGISTER(0xe000e014) = 0xffffff, TICKS = 0, REGISTER(0xe000e010) = 5;
    __asm__ volatile("dsb\n isb");
    while (!TICKS) continue;
    run_cases();
    semihost(0x18, 0x20026); /* exits */
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t stack_top;
    void (*start)(void);
} vectors = {0x20010000, reset};
