#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "tracker/tflite_model.h"

struct pthreadpool;
struct xnn_runtime;

namespace snhc {

/// Threads that several nets share, one net at a time. Null stands for the caller's thread alone.
using NetThreads = std::shared_ptr<pthreadpool>;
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
  void run();

 private:
  struct DeleteRuntime {
    void operator()(xnn_runtime* runtime) const;
  };

  NetThreads threads_;
  std::map<int, std::vector<float>> buffers_;
  std::unique_ptr<xnn_runtime, DeleteRuntime> runtime_;
};

}  // namespace snhc
