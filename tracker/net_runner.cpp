#include "tracker/net_runner.h"

#include <pthreadpool.h>
#include <sched.h>
#include <xnnpack.h>

#include <algorithm>
#include <array>
#include <limits>
#include <set>
#include <string>

#include "codec/error.h"

namespace snhc {
namespace {

constexpr float kNoLimit = std::numeric_limits<float>::infinity();
/// XNNPACK may read this many floats past the end of a tensor.
constexpr std::size_t kSlack = XNN_EXTRA_BYTES / sizeof(float);

void check(xnn_status status) {
  if (status == xnn_status_success) return;
  if (status == xnn_status_out_of_memory) throw std::bad_alloc{};
  throw Error(status == xnn_status_unsupported_hardware
                  ? "XNNPACK does not support this processor"
                  : "XNNPACK cannot run the neural net (status " + std::to_string(status) + ")");
}

/// The operators that `outputs` need when `inputs` are given, in the order of execution.
std::vector<const TfliteOperator*> operators_between(const TfliteModel& model,
                                                     const std::vector<int>& inputs,
                                                     const std::vector<int>& outputs) {
  std::set<int> needed{outputs.begin(), outputs.end()};
  std::vector<const TfliteOperator*> chosen;
  for (auto op = model.operators.rbegin(); op != model.operators.rend(); ++op) {
    if (needed.contains(op->outputs[0]) && std::ranges::count(inputs, op->outputs[0]) == 0) {
      needed.insert(op->inputs.begin(), op->inputs.end());
      chosen.push_back(&*op);
    }
  }
  std::ranges::reverse(chosen);
  return chosen;
}

/// Translates tensors and operators into an XNNPACK subgraph.
class GraphBuilder {
 public:
  /// `operands` gets copies of constants, and must last as long as the graph's runtime.
  GraphBuilder(const TfliteModel& model, std::size_t external_count,
               std::map<int, std::vector<float>>& operands)
      : model_(model), operands_(operands) {
    check(xnn_initialize(nullptr));
    xnn_subgraph_t graph = nullptr;
    check(xnn_create_subgraph(external_count, 0, &graph));
    graph_.reset(graph);
  }

  [[nodiscard]] xnn_subgraph_t graph() const { return graph_.get(); }

  /// Externals are numbered in the order of these calls, which must come first.
  std::uint32_t add_external(int index, std::uint32_t flags) {
    return define(index, model_.tensors.at(index).shape, ids_.size(), flags);
  }

  void add(const TfliteOperator& op) {
    const std::uint32_t in = operand_id(op.inputs[0]);
    const std::uint32_t out = id(op.outputs[0]);
    switch (op.code) {
      case TfliteOp::add:
        return check(
            xnn_define_add2(graph(), -kNoLimit, kNoLimit, in, operand_id(op.inputs.at(1)), out, 0));
      case TfliteOp::convolution:
      case TfliteOp::depthwise_convolution:
        return add_convolution(op, in, out);
      case TfliteOp::max_pool:
        return check(xnn_define_max_pooling_2d(
            graph(), 0, 0, 0, 0, op.window.height, op.window.width, op.window.stride_y,
            op.window.stride_x, 1, 1, -kNoLimit, kNoLimit, in, out, padding_flags(op)));
      case TfliteOp::relu:
        return check(xnn_define_clamp(graph(), 0, kNoLimit, in, out, 0));
      case TfliteOp::pad:
        return add_pad(op, in, out);
      case TfliteOp::prelu:
        return check(xnn_define_prelu(graph(), in, flat_id(op.inputs.at(1)), out, 0));
      default:
        throw Error("the neural net has the unsupported operator " +
                    std::to_string(static_cast<int>(op.code)));
    }
  }

 private:
  static std::uint32_t padding_flags(const TfliteOperator& op) {
    return op.window.padded ? XNN_FLAG_TENSORFLOW_SAME_PADDING : 0;
  }

  std::uint32_t define(int index, const std::vector<std::size_t>& shape,
                       std::uint32_t external = XNN_INVALID_VALUE_ID, std::uint32_t flags = 0) {
    const std::vector<float>& constant =
        operands_.contains(index) ? operands_[index] : model_.tensors[index].reals;
    std::uint32_t value = 0;
    check(xnn_define_tensor_value(graph(), xnn_datatype_fp32, shape.size(), shape.data(),
                                  constant.empty() ? nullptr : constant.data(), external, flags,
                                  &value));
    return ids_[index] = value;
  }

  std::uint32_t id(int index) {
    return ids_.contains(index) ? ids_[index] : define(index, model_.tensors[index].shape);
  }

  /// Weights are packed into XNNPACK's own memory. Other operands are read in place and past their
  /// end, so a constant among them is copied with slack.
  std::uint32_t operand_id(int index) {
    const std::vector<float>& constant = model_.tensors[index].reals;
    if (!constant.empty()) {
      operands_.try_emplace(index, constant).first->second.resize(constant.size() + kSlack);
    }
    return id(index);
  }

  std::uint32_t flat_id(int index) { return define(index, {model_.tensors[index].size()}); }

  void add_convolution(const TfliteOperator& op, std::uint32_t in, std::uint32_t out) {
    const std::vector<std::size_t>& shape = model_.tensors[op.inputs.at(1)].shape;  // OHWI
    const std::uint32_t filter = id(op.inputs[1]);
    const std::uint32_t bias = id(op.inputs.at(2));
    const TfliteOperator::Window& window = op.window;
    if (op.code == TfliteOp::convolution) {
      check(xnn_define_convolution_2d(
          graph(), 0, 0, 0, 0, shape.at(1), shape.at(2), window.stride_y, window.stride_x, 1, 1, 1,
          shape.at(3), shape.at(0), -kNoLimit, kNoLimit, in, filter, bias, out, padding_flags(op)));
    } else {
      check(xnn_define_depthwise_convolution_2d(
          graph(), 0, 0, 0, 0, shape.at(1), shape.at(2), window.stride_y, window.stride_x, 1, 1, 1,
          shape.at(3), -kNoLimit, kNoLimit, in, filter, bias, out, padding_flags(op)));
    }
  }

  void add_pad(const TfliteOperator& op, std::uint32_t in, std::uint32_t out) {
    const std::vector<int>& amounts = model_.tensors[op.inputs.at(1)].integers;
    std::array<std::size_t, XNN_MAX_TENSOR_DIMS> before{};
    std::array<std::size_t, XNN_MAX_TENSOR_DIMS> after{};
    for (std::size_t axis = 0; axis < amounts.size() / 2; ++axis) {
      before.at(axis) = amounts[2 * axis];
      after.at(axis) = amounts[2 * axis + 1];
    }
    check(xnn_define_static_constant_pad(graph(), before.data(), after.data(), 0, in, out, 0));
  }

  const TfliteModel& model_;
  std::map<int, std::vector<float>>& operands_;
  std::unique_ptr<xnn_subgraph, decltype(&xnn_delete_subgraph)> graph_{nullptr,
                                                                       xnn_delete_subgraph};
  std::map<int, std::uint32_t> ids_;
};

}  // namespace

NetThreads make_net_threads(int count) {
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) {
    count = std::min(count, CPU_COUNT(&cores));
  }
  if (count <= 1) return nullptr;
  pthreadpool* pool = pthreadpool_create(count);
  if (pool == nullptr) throw std::bad_alloc{};
  return {pool, pthreadpool_destroy};
}

void NetRunner::DeleteRuntime::operator()(xnn_runtime* runtime) const {
  xnn_delete_runtime(runtime);
}

NetRunner::NetRunner(const TfliteModel& model, const std::vector<int>& inputs,
                     const std::vector<int>& outputs, NetThreads threads)
    : threads_(std::move(threads)) {
  const auto make_runtime = [&](pthreadpool* pool) {
    GraphBuilder builder{model, inputs.size() + outputs.size(), operands_};
    std::vector<xnn_external_value> externals;
    const auto expose = [&](int index, std::uint32_t flags) {
      std::vector<float>& buffer = buffers_[index];
      buffer.resize(model.tensors.at(index).size() + kSlack);
      externals.push_back({builder.add_external(index, flags), buffer.data()});
    };
    for (const int index : inputs) expose(index, XNN_VALUE_FLAG_EXTERNAL_INPUT);
    for (const int index : outputs) expose(index, XNN_VALUE_FLAG_EXTERNAL_OUTPUT);
    for (const TfliteOperator* op : operators_between(model, inputs, outputs)) builder.add(*op);

    xnn_runtime_t made = nullptr;
    // Without the flag, idle workers spin between frames.
    check(xnn_create_runtime_v2(builder.graph(), pool, XNN_FLAG_YIELD_WORKERS, &made));
    Runtime runtime(made);
    check(xnn_setup_runtime(made, externals.size(), externals.data()));
    return runtime;
  };
  alone_ = make_runtime(nullptr);
  if (threads_) shared_ = make_runtime(threads_.get());
}

std::span<float> NetRunner::tensor(int index) {
  std::vector<float>& buffer = buffers_.at(index);
  return {buffer.data(), buffer.size() - kSlack};
}

/// The pool's threads wait for each other by spinning, so one that is off its core stalls every
/// operator. On a busy machine that makes a net a hundred times slower than on one thread.
void NetRunner::run() {
  constexpr std::chrono::milliseconds kMostLost{50};
  const bool shares = shared_ && time_alone_;
  const auto start = std::chrono::steady_clock::now();
  check(xnn_invoke_runtime(shares ? shared_.get() : alone_.get()));
  const Duration taken = std::chrono::steady_clock::now() - start;
  if (!shares) {
    time_alone_ = taken;
    return;
  }
  time_lost_ = std::max(time_lost_ + taken - *time_alone_, Duration{});
  if (time_lost_ > kMostLost) shared_.reset();
}

}  // namespace snhc
