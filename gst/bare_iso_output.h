#pragma once

#include <gst/gst.h>

#include <optional>
#include <variant>

#include "codec/iso_sample.h"
#include "mesh2d/iso_mesh_stream.h"

namespace snhc {

/// Turns the samples of an iso track into a bare MPEG-4 stream as they leave a source pad, and
/// adds the end code before EOS. What follows a flush is a new stream. It lasts as long as this.
class BareIsoOutput {
 public:
  using Joiner = std::variant<IsoJoiner, IsoMeshJoiner>;

  /// The pad must outlive this, and be idle when it goes.
  BareIsoOutput(GstPad* pad, Joiner fresh);
  ~BareIsoOutput() { gst_pad_remove_probe(pad_, probe_); }
  BareIsoOutput(const BareIsoOutput&) = delete;
  BareIsoOutput& operator=(const BareIsoOutput&) = delete;

 private:
  static GstPadProbeReturn on_data(GstPad* pad, GstPadProbeInfo* info, gpointer self);
  GstPadProbeReturn join(GstPadProbeInfo* info);
  void end_stream();

  GstPad* pad_;
  Joiner fresh_;
  std::optional<Joiner> joiner_{fresh_};  ///< none once the stream has ended
  gulong probe_;
};

}  // namespace snhc
