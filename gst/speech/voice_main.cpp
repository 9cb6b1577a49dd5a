// snhc-voice: says one passage with libespeak-ng, for fapspeak. See voice_protocol.h.
//
// The library is one instance for its whole process. It sets the locale, draws on rand(), and keeps
// state from one text to the next that no call resets. So each passage gets a process of its own.

#include <espeak-ng/espeak_ng.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "gst/speech/voice_protocol.h"

/// Takes the place of pcaudiolib's function, by which the library would contact the sound server
/// even though nothing is played.
extern "C" void* create_audio_device_object(const char* /*device*/, const char* /*application*/,
                                            const char* /*description*/) {
  return nullptr;
}

namespace snhc::voice_protocol {
namespace {

struct Recording {
  std::vector<Mark> marks;
  std::vector<short> samples;
  std::uint32_t character = 0;
};

// NOLINTNEXTLINE(readability-non-const-parameter): the library's type
int record(short* samples, int count, espeak_EVENT* events) noexcept {
  auto& recording = *static_cast<Recording*>(events->user_data);
  if (samples != nullptr)
    recording.samples.insert(recording.samples.end(), samples, samples + count);
  for (const espeak_EVENT* event = events; event->type != espeakEVENT_LIST_TERMINATED; ++event) {
    if (event->type == espeakEVENT_WORD)
      recording.character = std::max(event->text_position - 1, 0);
    if (event->type != espeakEVENT_PHONEME) continue;
    Mark mark{static_cast<std::uint32_t>(event->audio_position), recording.character, {}};
    // A change of language comes as a phoneme such as "(en)".
    if (event->id.string[0] != '(')
      std::memcpy(mark.symbol.data(), event->id.string, mark.symbol.size());
    recording.marks.push_back(mark);
  }
  return 0;
}

void check(espeak_ng_STATUS status) {
  if (status == ENS_OK) return;
  std::array<char, 200> cause{};
  espeak_ng_GetStatusCodeMessage(status, cause.data(), cause.size());
  throw std::runtime_error(std::string("eSpeak NG: ") + cause.data());
}

void start_library() {
  // Only the older of the library's two ways to start can ask for phonemes.
  constexpr int kOptions =
      espeakINITIALIZE_PHONEME_EVENTS | espeakINITIALIZE_PHONEME_IPA | espeakINITIALIZE_DONT_EXIT;
  if (espeak_Initialize(AUDIO_OUTPUT_SYNCHRONOUS, 0, nullptr, kOptions) <= 0)
    throw std::runtime_error("eSpeak NG cannot read its data, espeak-ng-data");
  espeak_SetSynthCallback(record);
}

/// `choice` is a voice's name or a language, with or without "+variant".
void choose_voice(const std::string& choice) {
  const std::size_t plus = std::min(choice.find('+'), choice.size());
  std::string name = choice.substr(0, plus);
  espeak_VOICE by_language{};
  by_language.languages = name.c_str();
  const bool is_known = espeak_ng_SetVoiceByName(name.c_str()) == ENS_OK ||
                        espeak_ng_SetVoiceByProperties(&by_language) == ENS_OK;
  const espeak_VOICE* voice = espeak_GetCurrentVoice();
  // A variant is found by its name too, but has no language to speak.
  if (!is_known || voice->identifier == nullptr || std::strstr(voice->identifier, "!v/") != nullptr)
    throw std::runtime_error("there is no voice \"" + name + "\"; see `espeak-ng --voices`");
  if (plus == choice.size()) return;
  name = voice->identifier + choice.substr(plus);
  check(espeak_ng_SetVoiceByName(name.c_str()));
  if (std::strchr(espeak_GetCurrentVoice()->identifier, '+') == nullptr) {
    throw std::runtime_error("there is no voice variant \"" + choice.substr(plus + 1) +
                             "\"; see `espeak-ng --voices=variant`");
  }
}

std::string read_text() {
  std::string text;
  std::array<char, 4096> piece{};
  for (ssize_t size = 0; (size = read(kSocket, piece.data(), piece.size())) > 0;)
    text.append(piece.data(), size);
  return text;
}

template <typename T>
void send_all(std::span<T> items) {
  for (std::span<const std::byte> rest = std::as_bytes(items); !rest.empty();) {
    const ssize_t size = write(kSocket, rest.data(), rest.size());
    if (size <= 0) _exit(1);  // nobody listens
    rest = rest.subspan(size);
  }
}

void say(const char* voice, int rate, int pitch) {
  const std::string text = read_text();
  start_library();
  choose_voice(voice);
  check(espeak_ng_SetParameter(espeakRATE, rate, 0));
  check(espeak_ng_SetParameter(espeakPITCH, pitch, 0));
  // With no flag for SSML or for phoneme codes, all is text.
  Recording recording;
  check(espeak_ng_Synthesize(text.c_str(), text.size() + 1, 0, POS_CHARACTER, 0, espeakCHARS_UTF8,
                             nullptr, &recording));
  const Header header{static_cast<std::uint32_t>(espeak_ng_GetSampleRate()),
                      static_cast<std::uint32_t>(recording.marks.size()),
                      static_cast<std::uint32_t>(recording.samples.size())};
  send_all(std::span(&header, 1));
  send_all(std::span(recording.marks));
  send_all(std::span(recording.samples));
}

}  // namespace
}  // namespace snhc::voice_protocol

int main(int argc, char** argv) {
  using namespace snhc::voice_protocol;
  if (argc != 4) {
    std::fputs("snhc-voice is a part of the GStreamer element fapspeak; try `snhc say`\n", stderr);
    return 2;
  }
  try {
    say(argv[1], std::stoi(argv[2]), std::stoi(argv[3]));
    return 0;
  } catch (const std::exception& error) {
    send_all(std::span(error.what(), std::strlen(error.what())));
    return kRefused;
  }
}
