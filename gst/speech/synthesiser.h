#pragma once

#include <filesystem>
#include <string>

#include "face/speech/utterance.h"

namespace snhc {

struct Voice {
  std::string name = "en";  ///< as eSpeak NG names it, with or without "+variant"
  int rate = 175;           ///< words a minute
  int pitch = 50;           ///< 0 to 100
};

/// Says `text` by running `program`, which is snhc-voice. The result depends on the arguments
/// alone, and any number of threads may call at once. Throws ResourceError if the program or the
/// voice is missing, and Error if the synthesiser fails.
Utterance synthesise(const std::filesystem::path& program, const Voice& voice,
                     const std::string& text);

}  // namespace snhc
