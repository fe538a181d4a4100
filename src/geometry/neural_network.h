/* The small neural network inside the sharpening: a perceptron with one hidden layer,
 *
 *     outputs = output_bias + f(hidden_bias + features hidden_weights) output_weights,
 *
 * whose activation is f(x) = x / sqrt(1 + x^2). tools/fit-sharpening trains it. */
#ifndef AWC_GEOMETRY_NEURAL_NETWORK_H
#define AWC_GEOMETRY_NEURAL_NETWORK_H

enum { AWC_FEATURES = 10, AWC_HIDDEN_UNITS = 20, AWC_OUTPUTS = 9 };

typedef struct awc_neural_network {
    double hidden_weights[AWC_FEATURES][AWC_HIDDEN_UNITS], hidden_bias[AWC_HIDDEN_UNITS];
    double output_weights[AWC_HIDDEN_UNITS][AWC_OUTPUTS], output_bias[AWC_OUTPUTS];
} awc_neural_network;

extern const awc_neural_network awc_neural_networks[2]; /* TM, TE */

/* `sums` receives the arguments of the activations. */
void awc_neural_evaluate(const awc_neural_network *network, const double features[AWC_FEATURES],
                         double sums[restrict AWC_HIDDEN_UNITS],
                         double outputs[restrict AWC_OUTPUTS]);

/* From derivatives by the outputs to those by the features, which it adds. */
void awc_neural_reverse(const awc_neural_network *network, const double sums[AWC_HIDDEN_UNITS],
                        const double by_outputs[AWC_OUTPUTS], double by_features[AWC_FEATURES]);

#endif
