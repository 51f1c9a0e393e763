/* Calls the C export without the FMU. It reads the inputs of replay.txt, and prints them with all outputs as CSV. */
#include <stdio.h>
#include <string.h>

#include "sphere_mpc.h"

int main(void)
{
    static sphere_mpc controller;
    sphere_mpc_inputs in;
    sphere_mpc_outputs out;
    double inputs[SPHERE_MPC_INPUTS], outputs[offsetof(sphere_mpc_outputs, nodes) / sizeof(double)];
    sphere_mpc_init(&controller);
    while (scanf("%*[^\n]") != EOF) {
        unsigned status;
        for (int index = 0; index < SPHERE_MPC_INPUTS; index++) {
            if (scanf("%lf", &inputs[index]) != 1)
                return index != 0;
            printf("%.17g,", inputs[index]);
        }
        memcpy(&in, inputs, sizeof inputs);
        status = sphere_mpc_step(&controller, &in, &out);
        memcpy(outputs, &out, sizeof outputs);
        for (size_t index = 0; index < sizeof outputs / sizeof *outputs; index++)
            printf("%.17g,", outputs[index]);
        printf("%u,%ld\n", status, out.nodes);
    }
    return 0;
}
