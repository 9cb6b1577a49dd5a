#pragma once

#include <array>
#include <cstdint>

// Between the plugin and snhc-voice, which is run as `snhc-voice VOICE RATE PITCH` with a socket as
// kSocket. It reads UTF-8 text to its end. Then it writes a Header, the marks and the samples, and
// ends with status 0; or writes the cause of a failure as text, and ends with kRefused.
namespace snhc::voice_protocol {

constexpr const char* kProgram = "snhc-voice";
constexpr int kSocket = 3;
constexpr int kRefused = 3;

struct Header {
  std::uint32_t sample_rate;
  std::uint32_t mark_count;
  std::uint32_t sample_count;  ///< of 16 bits each
};

/// The start of a phoneme or a pause.
struct Mark {
  std::uint32_t millisecond;
  std::uint32_t character;     ///< of the last word that was reported, from 0
  std::array<char, 8> symbol;  ///< IPA, filled up with NULs; empty for a pause
};

}  // namespace snhc::voice_protocol
