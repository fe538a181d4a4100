#include "geometry/neural_network.h"

#include <math.h>

void awc_neural_evaluate(const awc_neural_network *network, const double features[AWC_FEATURES],
                         double sums[restrict AWC_HIDDEN_UNITS],
                         double outputs[restrict AWC_OUTPUTS]) {
    for (int h = 0; h < AWC_HIDDEN_UNITS; h++) {
        sums[h] = network->hidden_bias[h];
        for (int f = 0; f < AWC_FEATURES; f++)
            sums[h] += features[f] * network->hidden_weights[f][h];
    }
    for (int o = 0; o < AWC_OUTPUTS; o++)
        outputs[o] = network->output_bias[o];
    for (int h = 0; h < AWC_HIDDEN_UNITS; h++) {
        const double activation = sums[h] / sqrt(1 + sums[h] * sums[h]);
        for (int o = 0; o < AWC_OUTPUTS; o++)
            outputs[o] += activation * network->output_weights[h][o];
    }
}

void awc_neural_reverse(const awc_neural_network *network, const double sums[AWC_HIDDEN_UNITS],
                        const double by_outputs[AWC_OUTPUTS], double by_features[AWC_FEATURES]) {
    for (int h = 0; h < AWC_HIDDEN_UNITS; h++) {
        double by_sum = 0;
        for (int o = 0; o < AWC_OUTPUTS; o++)
            by_sum += by_outputs[o] * network->output_weights[h][o];
        const double square = 1 + sums[h] * sums[h];
        by_sum /= square * sqrt(square);
        for (int f = 0; f < AWC_FEATURES; f++)
            by_features[f] += by_sum * network->hidden_weights[f][h];
    }
}
