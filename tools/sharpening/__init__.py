"""The training of the neural network whose weights are in src/geometry/neural_weights.c."""
