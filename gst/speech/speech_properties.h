#pragma once

#include <filesystem>
#include <memory>

#include "codec/bytes.h"
#include "face/speech/given_times.h"
#include "gst/glue/element_info.h"

namespace snhc {

Properties speech_properties();

/// What fapspeak's properties ask for.
class SpeechSettings {
 public:
  /// Throws an Error if the voice or a file is missing, or the properties contradict each other.
  explicit SpeechSettings(GstElement* element);

  /// Says `text` at the rate and pitch that are set now.
  [[nodiscard]] Utterance say(const std::string& text) const;
  /// Reads the file of times afresh; null if there is none. Throws an Error that names the file.
  [[nodiscard]] std::unique_ptr<GivenTimes> read_times() const;

  [[nodiscard]] const std::string& times_file() const { return times_file_; }
  [[nodiscard]] int sample_rate() const { return sample_rate_; }
  [[nodiscard]] bool has_idle_motion() const { return has_idle_motion_; }
  /// The coded head that stands for the gender, or null.
  [[nodiscard]] const std::shared_ptr<const Bytes>& head() const { return head_; }

 private:
  GstElement* element_;
  std::filesystem::path program_;
  std::string voice_;
  std::string times_file_;
  bool has_word_times_;
  bool has_idle_motion_;
  int sample_rate_ = 0;
  std::shared_ptr<const Bytes> head_;
};

}  // namespace snhc
