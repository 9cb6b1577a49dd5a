#include "gst/speech/speech_properties.h"

#include "codec/text_file.h"
#include "face/face_definition.h"
#include "face/speech/pho_text.h"
#include "gst/chosen_frame_rate.h"
#include "gst/glue/pointers.h"
#include "gst/speech/synthesiser.h"
#include "gst/speech/voice_protocol.h"
#include "gst/voice_location.h"

namespace snhc {
namespace {

int int_setting(GstElement* element, const char* name) {
  int value = 0;
  g_object_get(element, name, &value, nullptr);
  return value;
}

std::string string_setting(GstElement* element, const char* name) {
  gchar* value = nullptr;
  g_object_get(element, name, &value, nullptr);
  return value == nullptr ? "" : StringPtr(value).get();
}

/// Beside the plugin in a build, and in libexec once installed, wherever the prefix has moved to.
std::filesystem::path find_voice_program(GstElement* element) {
  namespace fs = std::filesystem;
  const ObjectPtr<GstPlugin> plugin(
      gst_plugin_feature_get_plugin(GST_PLUGIN_FEATURE(gst_element_get_factory(element))));
  const gchar* file = plugin ? gst_plugin_get_filename(plugin.get()) : nullptr;
  std::error_code absent;
  const fs::path folder = fs::canonical(file ? file : "", absent).parent_path();
  if (!absent) {
    for (const fs::path& place : {folder, folder / SNHC_LIBEXEC_FROM_PLUGINS}) {
      if (exists(place / voice_protocol::kProgram, absent)) return place / voice_protocol::kProgram;
    }
  }
  return fs::path(SNHC_LIBEXEC) / voice_protocol::kProgram;
}

}  // namespace

Properties speech_properties() {
  const GType genders = enum_type(
      "GstFapSpeakGender",
      {{static_cast<int>(Gender::neutral), "The voice as it is, and no choice of head", "neutral"},
       {static_cast<int>(Gender::female), "A woman's voice and head", "female"},
       {static_cast<int>(Gender::male), "A man's voice and head", "male"}});
  const Voice usual;
  return {
      g_param_spec_string("voice", "Voice",
                          "A language or voice of eSpeak NG, such as en, en-us, fr, de or es+f2",
                          "en", kSetBeforeStart),
      g_param_spec_enum("gender", "Gender", "Picks the voice's variant and the built-in head",
                        genders, static_cast<int>(Gender::neutral), kSetBeforeStart),
      // Faster than this, the library's times part from its sound.
      g_param_spec_int("rate", "Rate", "Words a minute", 80, 400, usual.rate, kSetAnyTime),
      g_param_spec_int("pitch", "Pitch", "How high the voice is: 0 is the lowest, 50 its own pitch",
                       0, 100, usual.pitch, kSetAnyTime),
      g_param_spec_boolean("idle-motion", "Idle motion", "Blink, and move the head a little", TRUE,
                           kSetBeforeStart),
      chosen_frame_rate_property(),
      g_param_spec_string("word-times", "Word times",
                          "A file that says when each word is spoken, as lines of: start end word",
                          nullptr, kSetBeforeStart),
      g_param_spec_string("phoneme-times", "Phoneme times",
                          "A .pho file that says when each phoneme is spoken", nullptr,
                          kSetBeforeStart)};
}

SpeechSettings::SpeechSettings(GstElement* element)
    : element_(element),
      program_(find_voice_program(element)),
      voice_(string_setting(element, "voice")),
      times_file_(string_setting(element, "word-times")),
      has_word_times_(!times_file_.empty()),
      has_idle_motion_(int_setting(element, "idle-motion") != 0) {
  if (const std::string phonemes = string_setting(element, "phoneme-times"); !phonemes.empty()) {
    if (has_word_times_) throw Error("word-times and phoneme-times cannot both be set");
    times_file_ = phonemes;
  }
  if (voice_.empty()) voice_ = Voice{}.name;
  const auto gender = static_cast<Gender>(int_setting(element, "gender"));
  if (gender != Gender::neutral) head_ = std::make_shared<const Bytes>(define_builtin_head(gender));
  // The languages' own voices are men's.
  if (gender == Gender::female && voice_.find('+') == std::string::npos) voice_ += "+f3";
  sample_rate_ = say("").sample_rate;
}

Utterance SpeechSettings::say(const std::string& text) const {
  return synthesise(program_,
                    {voice_, int_setting(element_, "rate"), int_setting(element_, "pitch")}, text);
}

std::unique_ptr<GivenTimes> SpeechSettings::read_times() const {
  if (times_file_.empty()) return nullptr;
  const Bytes text = read_text_file(times_file_, "file of times", 16);
  try {
    if (has_word_times_) return std::make_unique<WordTimes>(text);
    return std::make_unique<PhonemeTimes>(read_pho_text(text));
  } catch (const DataError& error) {
    throw DataError(times_file_ + ": " + error.what());
  }
}

}  // namespace snhc
