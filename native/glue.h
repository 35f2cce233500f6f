/* What joins a C library and our kernels. */

#pragma once

/* A function of the module's AssemblyScript. */
#define KERNEL(name) __attribute__((import_module("kernels"), import_name(#name)))

/* The build has the linker send every call of a function to the one that is defined with REPLACE. */
#define REPLACE(name) __wrap_##name
#define ORIGINAL(name) __real_##name

/* To be replaced, a function has to be weak, which keeps the compiler from inlining it. A static one first has
 * to lose that word. EXPOSE, as a macro of its name, tells the definition from a call by the first word in the
 * brackets, for which STARTS_word is defined, and lets "static" fall on a declaration that nothing uses. */
#define AS_DEFINITION(type, name) name##_unused(void); __attribute__((weak)) type name
#define AS_CALL(type, name) name
#define SECOND(first, second, ...) second
#define CHOOSE(...) SECOND(__VA_ARGS__)
#define EXPOSE(type, name, first, ...) CHOOSE(STARTS_##first, AS_CALL, )(type, name)(first, __VA_ARGS__)
#define STARTS_const , AS_DEFINITION,
#define STARTS_float , AS_DEFINITION,
