#pragma once

/// Everything that is public. Each header also stands alone, and is quicker to compile.

#include <sonclust/cbf.hpp>
#include <sonclust/certificate.hpp>
#include <sonclust/cluster.hpp>
#include <sonclust/cone_kind.hpp>
#include <sonclust/cone_program.hpp>
#include <sonclust/cone_settings.hpp>
#include <sonclust/cone_solver.hpp>
#include <sonclust/data.hpp>
#include <sonclust/description.hpp>
#include <sonclust/error.hpp>
#include <sonclust/export_program.hpp>
#include <sonclust/fit.hpp>
#include <sonclust/framework.hpp>
#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>
#include <sonclust/matrix.hpp>
#include <sonclust/memory_cap.hpp>
#include <sonclust/model.hpp>
#include <sonclust/names.hpp>
#include <sonclust/notice.hpp>
#include <sonclust/output_file.hpp>
#include <sonclust/outputs.hpp>
#include <sonclust/page.hpp>
#include <sonclust/path.hpp>
#include <sonclust/plot.hpp>
#include <sonclust/predictor.hpp>
#include <sonclust/problem_file.hpp>
#include <sonclust/result_files.hpp>
#include <sonclust/scores.hpp>
#include <sonclust/step_rule.hpp>
#include <sonclust/table.hpp>
#include <sonclust/theory.hpp>
#include <sonclust/tree.hpp>
#include <sonclust/version.hpp>
