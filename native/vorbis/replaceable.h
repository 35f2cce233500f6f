/* Included before every file of libvorbis, for the functions with a kernel that are called in their own file. */

#define STARTS_envelope_lookup , AS_DEFINITION,
#define STARTS_int , AS_DEFINITION,
#define STARTS_oggpack_buffer , AS_DEFINITION,

#define _encodepart(...) EXPOSE(int, _encodepart, __VA_ARGS__)
#define _ve_amp(...) EXPOSE(int, _ve_amp, __VA_ARGS__)
#define accumulate_fit(...) EXPOSE(int, accumulate_fit, __VA_ARGS__)
#define inspect_error(...) EXPOSE(int, inspect_error, __VA_ARGS__)
#define render_line0(...) EXPOSE(void, render_line0, __VA_ARGS__)
