#include "base/blas.h"
#include "cli/command.h"

KIN_START_BEFORE_BLAS;

int main(int argc, char **argv) {
    kin_error error = {0};
    return conclude(dispatch(argc, argv, NULL, &error), &error);
}
