// Preloaded by scripts/check_threads.py. GLib's mutexes are bare futexes, so ThreadSanitizer would
// take each buffer that a queue hands over for a race unless it is told of them.

#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

namespace {

template <auto Function>
auto in_glib(const char* name) {
  static const auto found = reinterpret_cast<decltype(Function)>(dlsym(RTLD_NEXT, name));
  return found;
}

}  // namespace

void g_mutex_lock(GMutex* mutex) {
  in_glib<g_mutex_lock>("g_mutex_lock")(mutex);
  __tsan_acquire(mutex);
}

gboolean g_mutex_trylock(GMutex* mutex) {
  const gboolean is_locked = in_glib<g_mutex_trylock>("g_mutex_trylock")(mutex);
  if (is_locked) __tsan_acquire(mutex);
  return is_locked;
}

void g_mutex_unlock(GMutex* mutex) {
  __tsan_release(mutex);
  in_glib<g_mutex_unlock>("g_mutex_unlock")(mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  __tsan_release(mutex);
  in_glib<g_cond_wait>("g_cond_wait")(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  __tsan_release(mutex);
  const gboolean is_woken = in_glib<g_cond_wait_until>("g_cond_wait_until")(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return is_woken;
}
