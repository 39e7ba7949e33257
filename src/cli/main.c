#include "cli/command.h"

int main(int argc, char **argv) {
    kin_error error = {0};
    return conclude(dispatch(argc, argv, NULL, &error), &error);
}
