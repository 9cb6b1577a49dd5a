#pragma once

#include <filesystem>
#include <string>

#include "tests/gst/harness.h"

namespace snhc::test {

/// A running pipeline. It keeps what reaches the sink named "out", or playbin's video sink, since
/// the last flush. A wait that lasts a minute counts as a hang, and is given as an error.
class Pipeline {
 public:
  explicit Pipeline(const std::string& description);
  ~Pipeline();
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  [[nodiscard]] GstElement* element() const { return pipeline_.get(); }
  /// Each returns the first error, or else nothing.
  std::string pause();
  std::string play_to_end();
  /// Flushes, and waits for the new first frame.
  std::string seek(GstClockTime time, GstSeekFlags flags = GST_SEEK_FLAG_NONE);
  std::string wait_for(GstMessageType type);
  /// Does not wait, and drops the messages so far.
  std::string take_error();
  /// Goes to READY, and forgets the output and the messages.
  void stop();
  /// Starts, and queues copies in the appsrc named "in", and then EOS.
  void feed(const std::string& caps, const Buffers& buffers);

  [[nodiscard]] ObjectPtr<GstPad> pad(const char* element_name, const char* pad_name) const;
  [[nodiscard]] const Buffers& output() const { return output_; }
  [[nodiscard]] const std::string& output_caps() const { return output_caps_; }

 private:
  static GstPadProbeReturn keep(GstPad* pad, GstPadProbeInfo* info, gpointer data);

  ObjectPtr<GstElement> pipeline_;
  Buffers output_;
  std::string output_caps_;
};

/// A test that works in an empty folder of its own.
class InTempFolder : public testing::Test {
 protected:
  InTempFolder();
  ~InTempFolder() override;

 private:
  std::filesystem::path before_ = std::filesystem::current_path();
  std::filesystem::path folder_;
};

/// Runs the pipeline to its end, and returns the first error or else nothing.
std::string run(const std::string& description);
/// `player` is playbin or playbin3.
std::string playing(const std::string& player, const std::filesystem::path& file);
/// Whether all these stock elements are installed.
bool has_elements(std::initializer_list<const char*> names);

/// The pipelines on a page of the manual, in order, with stand-ins for the camera and the screen.
std::vector<std::string> read_recipes(const char* name, std::size_t camera_frames);

Bytes read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, ByteSpan bytes);
Bytes joined(const Buffers& buffers);
/// Whether both have the same bytes in each buffer, from `skipped` buffers into `whole`.
testing::AssertionResult is_tail_of(const Buffers& tail, const Buffers& whole, std::size_t skipped);

}  // namespace snhc::test
