/* The build has the linker send every call of a function to the one that is defined here with REPLACE. */

#define REPLACE(name) __wrap_##name
#define ORIGINAL(name) __real_##name
