#pragma once

#include "face/speech/speech_context.h"
#include "face/speech/viseme_weights.h"

namespace snhc {

/// The share that each viseme is expected to have in the mouth of hop kToldHop. They sum to 1.
VisemeWeights likely_visemes(const SpeechFeatures& features);

}  // namespace snhc
