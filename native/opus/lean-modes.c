/* libopus's modes.c without the 13 KB of tables that only its own FFT and MDCT would read. */

#include "kiss_fft.h"

static const kiss_fft_state no_plan;

#define FFT_TWIDDLES48000_960
#define fft_state48000_960_0 no_plan
#define fft_state48000_960_1 no_plan
#define fft_state48000_960_2 no_plan
#define fft_state48000_960_3 no_plan

#define MDCT_TWIDDLES960
#define mdct_twiddles960 0

#include "modes.c"
