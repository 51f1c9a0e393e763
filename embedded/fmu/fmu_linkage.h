/* Chooses the FMI declarations, and with them the names of the functions that fmu.c defines with FMU_API.

   With the importer's fmi2Functions.h on the include path, they start with the model identifier, as the standard asks of sources.
   Without it they are plain, as a shared library needs. Either way, FMI2_FUNCTION_PREFIX sets another prefix and
   FMI2_OVERRIDE_FUNCTION_PREFIX takes it away. Define FMU_OWN_API where the compiler cannot look for a header. */
#ifndef FMU_LINKAGE_H
#define FMU_LINKAGE_H

#include "fmu_model.h"

#if !defined(FMU_OWN_API) && defined(__has_include)
#if !__has_include("fmi2Functions.h")
#define FMU_OWN_API
#endif
#endif

#ifndef FMU_OWN_API
#if !defined(FMI2_FUNCTION_PREFIX) && !defined(FMI2_OVERRIDE_FUNCTION_PREFIX)
#define FMI2_FUNCTION_PREFIX FMU_PREFIX
#endif
#include "fmi2Functions.h"
#define FMU_API(type, name) type name
#else
#include "fmu_api.h"
#if defined(FMI2_FUNCTION_PREFIX) && !defined(FMI2_OVERRIDE_FUNCTION_PREFIX)
#define FMU_JOIN(prefix, name) prefix##name
#define FMU_PREFIXED(prefix, name) FMU_JOIN(prefix, name)
#define FMU_API(type, name) type FMU_PREFIXED(FMI2_FUNCTION_PREFIX, name)
#elif defined(_WIN32) || defined(__CYGWIN__)
#define FMU_API(type, name) __declspec(dllexport) type name
#elif defined(__GNUC__)
#define FMU_API(type, name) __attribute__((visibility("default"))) type name
#else
#define FMU_API(type, name) type name
#endif
#endif

#endif
