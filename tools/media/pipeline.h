#pragma once

#include <gst/gst.h>

#include <exception>
#include <functional>
#include <initializer_list>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "gst/glue/pointers.h"
#include "tools/cli/file_error.h"

namespace snhc {

/// Names and values. A string property takes its value as it stands.
using Properties = std::vector<std::pair<std::string, std::string>>;

/// Throws an Error if the element is not installed.
ObjectPtr<GstElement> make_element(const char* factory);

/// Links each to the next, and returns the last.
GstElement* link_chain(std::initializer_list<GstElement*> elements);

/// A pipeline that is built element by element, and whose failures are exceptions.
class Pipeline {
 public:
  using PadHandler = std::function<void(GstPad*)>;
  using Probe = std::function<GstPadProbeReturn(GstPadProbeInfo*)>;

  /// Errors are said to be about `subject`, unless blame() says otherwise.
  explicit Pipeline(Path subject);
  ~Pipeline();
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// The element belongs to the pipeline.
  GstElement* add(const char* factory, const Properties& properties = {});
  /// A capsfilter.
  GstElement* add_filter(const char* caps) { return add("capsfilter", {{"caps", caps}}); }
  /// Makes errors of `element` and of its children be about `file`.
  static void blame(GstElement* element, const Path& file);

  // These callbacks run on streaming threads. What they throw comes out of poll().
  void on_pad_added(GstElement* element, PadHandler handler);
  void add_probe(GstPad* pad, GstPadProbeType type, Probe probe);
  void add_probe(GstElement* element, const char* pad, GstPadProbeType type, Probe probe);

  void start();
  /// Waits up to `timeout`, and returns false at the end of the stream. Throws FileError for a
  /// failure, and Error after Ctrl-C.
  bool poll(GstClockTime timeout);
  /// Makes poll() see the end of the stream. Any thread may call it.
  void finish();
  /// Plays to the end, calling `tick` several times a second. No callback runs afterwards.
  void run(const std::function<void()>& tick = {});
  /// The warnings that the plugin's elements have posted.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  template <typename Function>
  struct Callback {
    Pipeline* pipeline;
    Function function;
  };

  void keep_current_exception() noexcept;
  void throw_kept_exception();
  [[noreturn]] void fail(GstMessage* message) const;

  Path subject_;
  ObjectPtr<GstElement> pipeline_;
  ObjectPtr<GstBus> bus_;
  std::vector<std::string> warnings_;
  bool ended_ = false;
  std::mutex mutex_;
  std::exception_ptr kept_exception_;  ///< under mutex_
};

/// Long enough to cost nothing, and short enough for Ctrl-C to feel prompt.
constexpr GstClockTime kPollInterval = 50 * GST_MSECOND;

}  // namespace snhc
