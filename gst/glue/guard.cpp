#include "gst/glue/guard.h"

#include <new>

#include "gst/glue/start_up.h"

GST_DEBUG_CATEGORY(snhc_debug);

namespace snhc {

void post_warnings(GstElement* element, const std::vector<std::string>& lines) {
  for (const std::string& line : lines) {
    GST_ELEMENT_WARNING(element, STREAM, FORMAT, ("%s", line.c_str()), (nullptr));
  }
}

void post_current_exception(GstElement* element) noexcept {
  wait_before_early_error(element);
  const auto post = [element](GQuark domain, int code, const char* text) {
    GST_WARNING_OBJECT(element, "error: %s", text);
    gst_element_message_full(element, GST_MESSAGE_ERROR, domain, code, g_strdup(text), nullptr,
                             __FILE__, "guarded", __LINE__);
  };
  try {
    throw;
  } catch (const WrongTypeError& error) {
    post(GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE, error.what());
  } catch (const DataError& error) {
    post(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, error.what());
  } catch (const ResourceError& error) {
    post(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND, error.what());
  } catch (const std::bad_alloc&) {
    post(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT, "there is not enough memory");
  } catch (const std::exception& error) {
    post(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED, error.what());
  } catch (...) {
    post(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED, "an unknown exception was thrown");
  }
}

}  // namespace snhc
