#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "tracker/tflite_model.h"

struct pthreadpool;
struct xnn_runtime;

namespace snhc {

/// Threads that several nets share, one net at a time. Null stands for the caller's thread alone.
using NetThreads = std::shared_ptr<pthreadpool>;
/// `count` includes the caller's, and is cut to the cores that the process may use.
NetThreads make_net_threads(int count);

/// Runs, on XNNPACK, the operators of a model that lead from some tensors to others.
class NetRunner {
 public:
  /// `model` must outlive the runner, and is trusted to be well formed. Throws Error if XNNPACK
  /// cannot run it here.
  NetRunner(const TfliteModel& model, const std::vector<int>& inputs,
            const std::vector<int>& outputs, NetThreads threads);

  /// The values of an input, to be filled, or of an output.
  std::span<float> tensor(int index);
  /// Gives the threads up for good if they prove slower than none. The results are the same.
  void run();

 private:
  struct DeleteRuntime {
    void operator()(xnn_runtime* runtime) const;
  };

  using Runtime = std::unique_ptr<xnn_runtime, DeleteRuntime>;
  using Duration = std::chrono::steady_clock::duration;

  NetThreads threads_;
  std::map<int, std::vector<float>> operands_;  ///< constants that the runtimes read in place
  std::map<int, std::vector<float>> buffers_;
  Runtime alone_;
  Runtime shared_;                      ///< on the threads; null without them
  std::optional<Duration> time_alone_;  ///< of a run
  Duration time_lost_{};                ///< by the threads, less what they have won back since
};

}  // namespace snhc
