// lip-examples RATE FILE.pho < mono floats > floats
//
// For scripts/learn_lips.py: writes a record for each hop that has sound, with what the network is
// given and the weights of the visemes that it should answer.

#include <cstdio>
#include <exception>
#include <string>

#include "codec/text_file.h"
#include "face/speech/lip_track.h"
#include "face/speech/pho_text.h"
#include "face/speech/speech_context.h"
#include "face/speech/viseme_weights.h"

namespace snhc {
namespace {

void write_lip_examples(int sample_rate, const std::string& pho_path) {
  LipTrack track = lip_track_of(read_pho_text(read_text_file(pho_path, "phonemes", 1)));
  SpeechBands bands(sample_rate);
  SpeechContext context;
  int told = -kToldHop;
  std::array<float, 4096> samples{};
  while (const std::size_t count = std::fread(&samples, sizeof(float), samples.size(), stdin)) {
    for (const BandPowers& powers : bands.push({samples.data(), count})) {
      context.push(powers);
      const Viseme pair = track.frame((told - 0.5) * kHopSeconds, (told + 0.5) * kHopSeconds);
      ++told;
      if (!context.has_sound()) continue;
      std::array<float, kVisemeCount> weights{};
      weights[pair.select1] = static_cast<float>(pair.blend) / kFullVisemeBlend;
      weights[pair.select2] += 1 - weights[pair.select1];
      const SpeechFeatures features = context.features();
      std::fwrite(&features, sizeof features, 1, stdout);
      std::fwrite(&weights, sizeof weights, 1, stdout);
    }
  }
}

}  // namespace
}  // namespace snhc

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::fputs("usage: lip-examples RATE FILE.pho < samples > records\n", stderr);
    return 2;
  }
  snhc::write_lip_examples(std::stoi(argv[1]), argv[2]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "lip-examples: %s\n", error.what());
  return 1;
}
