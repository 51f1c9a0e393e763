/* Sizes under which the sources here compile on their own. An export replaces this file with those of its scenario. */
#ifndef SMPC_SIZES_H
#define SMPC_SIZES_H

#define SMPC_SINGLE 0
#define SMPC_SIDES 2
#define SMPC_HORIZON 10
#define SMPC_DELAY 1
#define SMPC_CANDIDATES 4
#define SMPC_LEGS 3
#define SMPC_LEVELS 3
#define SMPC_MAX_STEP 1
#define SMPC_STATES 6
#define SMPC_OUTPUTS 6
#define SMPC_VARYING 1
#define SMPC_CLASSES 32
#define SMPC_SPHERE 1
#define SMPC_BALANCING SMPC_BAND

#endif
