#pragma once

#include <memory>
#include <span>

#include "gst/glue/element_info.h"
#include "gst/glue/filter.h"

namespace snhc {

/// A further input, for a JoiningFilter, or a further output.
struct RequestPad {
  const char* name;
  const char* caps;
};

/// All that makes a Filter an element.
struct FilterType {
  ElementInfo info;
  Properties (*properties)();
  std::shared_ptr<Filter> (*make)(GstElement* element);
  std::span<const RequestPad> request_pads;
  /// How many further outputs, `src_0` and on, may be requested while the element is stopped.
  int more_outputs;
  /// Outputs of other kinds, which are always there. The filter itself pushes on them.
  std::span<const RequestPad> other_outputs;
};

/// Whether a filter's property has been given a value, even if that is its default.
bool property_is_set(GstElement* element, const char* name);

/// `type` must last for good.
bool register_filter(GstPlugin* plugin, const FilterType& type);

/// Registers the element that `F::kInfo` describes, with `F::properties()`, `F::kRequestPads`,
/// `F::kMoreOutputs` and `F::kOtherOutputs` if there are any. The element keeps the properties'
/// values, and makes an `F` each time that it starts.
template <typename F>
bool register_filter(GstPlugin* plugin) {
  static constexpr FilterType kType{
      F::kInfo,
      [] {
        if constexpr (requires { F::properties(); }) {
          return F::properties();
        } else {
          return Properties{};
        }
      },
      [](GstElement* element) -> std::shared_ptr<Filter> { return std::make_shared<F>(element); },
      []() -> std::span<const RequestPad> {
        if constexpr (requires { F::kRequestPads; }) {
          return F::kRequestPads;
        } else {
          return {};
        }
      }(),
      [] {
        if constexpr (requires { F::kMoreOutputs; }) {
          return F::kMoreOutputs;
        } else {
          return 0;
        }
      }(),
      []() -> std::span<const RequestPad> {
        if constexpr (requires { F::kOtherOutputs; }) {
          return F::kOtherOutputs;
        } else {
          return {};
        }
      }()};
  return register_filter(plugin, kType);
}

}  // namespace snhc
