#pragma once

#include <chrono>
#include <optional>
#include <utility>

#include <sonclust/error.hpp>

#include "module.hpp"

namespace sonclust::python {

/// Runs work without the interpreter lock, and lets Ctrl-C end it.
class Unlocked {
 public:
  /// Returns what `work` does, or raises what a signal handler raised meanwhile.
  template <class Work>
  auto run(const Work& work) {
    try {
      auto result = [&] {
        const nb::gil_scoped_release release;
        return work();
      }();
      raise_if_kept();
      return result;
    } catch (const Interrupted&) {
      raise_if_kept();
      throw;
    }
  }

  /// For the solver's callback: whether to go on. Taking the lock can mean waiting for another
  /// thread, so the signal handlers run only now and then.
  bool may_continue() {
    const auto now = Clock::now();
    if (!raised_ && now >= next_look_) {
      next_look_ = now + std::chrono::milliseconds(50);
      call_python([] {
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
      });
    }
    return !raised_;
  }

  /// Calls into Python from within the work. An exception is kept until the work has ended.
  template <class Call>
  void call_python(const Call& call) {
    const nb::gil_scoped_acquire acquire;
    try {
      call();
    } catch (nb::python_error& error) {
      raised_.emplace(std::move(error));
    }
  }

 private:
  void raise_if_kept() {
    if (auto raised = std::exchange(raised_, std::nullopt)) throw std::move(*raised);
  }

  using Clock = std::chrono::steady_clock;
  Clock::time_point next_look_ = Clock::now();
  std::optional<nb::python_error> raised_;
};

}  // namespace sonclust::python
