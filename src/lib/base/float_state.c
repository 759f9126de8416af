#include "base/float_state.h"

#ifdef __x86_64__
#include <xmmintrin.h>

/* Here fegetenv and fesetenv copy the whole x87 unit, which costs more than two values of eta. The
 * control registers suffice unless an x87 flag is set, which ordinary code never does. */
enum { FLAG_BITS = 0x3f, SSE_DEFAULT = 0x1f80, X87_DEFAULT = 0x37f };

static bool x87_has_flags(void)
{
    uint16_t status = 0;
    __asm__ volatile("fnstsw %0" : "=a"(status));
    return (status & FLAG_BITS) != 0;
}

static void set_x87_control(uint16_t control)
{
    __asm__ volatile("fldcw %0" : : "m"(control));
}

static bool reset_registers(float_state *saved)
{
    if (x87_has_flags()) {
        return false;
    }
    __asm__ volatile("fnstcw %0" : "=m"(saved->x87_control));
    if (saved->x87_control != X87_DEFAULT) {
        set_x87_control(X87_DEFAULT);
    }
    saved->sse = _mm_getcsr();
    if ((saved->sse & ~(uint32_t)FLAG_BITS) != SSE_DEFAULT) {
        _mm_setcsr(SSE_DEFAULT | (saved->sse & FLAG_BITS));
    }
    return true;
}

static void restore_registers(const float_state *saved)
{
    if (x87_has_flags()) {
        __asm__ volatile("fnclex");
    }
    set_x87_control(saved->x87_control);
    _mm_setcsr(saved->sse);
}
#else
static bool reset_registers(float_state *saved)
{
    (void)saved;
    return false;
}

static void restore_registers(const float_state *saved)
{
    (void)saved;
}
#endif

/* Neither is inlined, even at link time, since a compiler would then move arithmetic across it. */
__attribute__((noinline)) void float_state_reset(float_state *saved)
{
    saved->is_whole = !reset_registers(saved);
    if (saved->is_whole) {
        fegetenv(&saved->whole);
        fesetenv(FE_DFL_ENV);
    }
}

__attribute__((noinline)) void float_state_restore(const float_state *saved)
{
    if (saved->is_whole) {
        fesetenv(&saved->whole);
    } else {
        restore_registers(saved);
    }
}
