#include "gst/bare_iso_output.h"

#include <utility>

#include "gst/glue/guard.h"
#include "gst/glue/pointers.h"

namespace snhc {
namespace {

constexpr auto kWatched =
    static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
                                 GST_PAD_PROBE_TYPE_EVENT_FLUSH);

}  // namespace

BareIsoOutput::BareIsoOutput(GstPad* pad, Joiner fresh)
    : pad_(pad),
      fresh_(std::move(fresh)),
      probe_(gst_pad_add_probe(pad, kWatched, on_data, this, nullptr)) {}

GstPadProbeReturn BareIsoOutput::on_data(GstPad* pad, GstPadProbeInfo* info, gpointer self) {
  auto& output = *static_cast<BareIsoOutput*>(self);
  GstPadProbeReturn result = GST_PAD_PROBE_OK;
  const bool done = guarded(GST_PAD_PARENT(pad), [&] {
    if (GST_IS_BUFFER(info->data)) {
      result = output.join(info);
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_EOS) {
      output.end_stream();
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_STOP) {
      output.joiner_ = output.fresh_;
    }
  });
  if (done) return result;
  gst_mini_object_unref(GST_MINI_OBJECT(info->data));
  GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_ERROR;
  return GST_PAD_PROBE_HANDLED;
}

GstPadProbeReturn BareIsoOutput::join(GstPadProbeInfo* info) {
  GstBuffer* sample = GST_PAD_PROBE_INFO_BUFFER(info);
  if (!joiner_) joiner_ = fresh_;
  const auto add = [&](auto& joiner) {
    if (GST_BUFFER_IS_DISCONT(sample)) joiner.mark_discontinuity();
    return joiner.add(MappedBuffer(sample).bytes());
  };
  const Bytes bytes = std::visit(add, *joiner_);
  if (bytes.empty()) return GST_PAD_PROBE_DROP;
  BufferPtr joined = buffer_of(bytes);
  GST_BUFFER_PTS(joined.get()) = GST_BUFFER_PTS(sample);
  GST_BUFFER_DURATION(joined.get()) = GST_BUFFER_DURATION(sample);
  gst_buffer_unref(sample);
  info->data = joined.release();
  return GST_PAD_PROBE_OK;
}

/// The pad itself takes no buffer once it has EOS, so the last one goes straight to its peer.
void BareIsoOutput::end_stream() {
  const ObjectPtr<GstPad> peer(gst_pad_get_peer(pad_));
  if (!joiner_ || !peer) return;
  const Bytes end = std::visit([](auto& joiner) { return joiner.finish(); }, *joiner_);
  joiner_.reset();
  gst_pad_chain(peer.get(), buffer_of(end).release());
}

}  // namespace snhc
