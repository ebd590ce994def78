// The pretrained model, and the ensemble.
#include "core/ensemble/ensemble.cpp"
#include "core/models/pretrained/examples.cpp"
#include "core/models/pretrained/inputs.cpp"
#include "core/models/pretrained/model.cpp"
#include "core/models/pretrained/network.cpp"
#include "core/models/pretrained/seasons.cpp"
#include "core/models/pretrained/train.cpp"
