#pragma once

// The constants that steer the search. None of them bears on what is proved: a bad value costs
// time, or at worst leaves a result inconclusive.
//
// Units: a problem's *size* is Problem::size(), its edges times its dimension. A multiplier's
// *room* is 1 - |delta|, with delta as a share of its limit. A *factor* multiplies lambda.

#include <sonclust/matrix.hpp>

namespace sonclust::detail::tuning {

// ---- Sharing work among threads

/// Rows of d numbers in one task: enough to hide the cost of handing it out.
inline Index rows_in_task(Index d) { return 1 + 65536 / d; }
/// Columns in one task of a pass that scatters. Tasks on short rows would share cache lines.
inline Index columns_in_task(Index d) { return d <= 32 ? d : d <= 1024 ? (d + 1) / 2 : 512; }
/// A region with this share of the edges, and more columns than this, gets all the threads.
constexpr double kDominantShare = 0.6;
constexpr int kColumnsWorthSharing = 8;
/// The size below which waking a thread costs more than routing does.
constexpr double kSizeWorthThreads = 8'000;

// ---- Sizes

/// Up to this size, solving the whole is quicker than guessing.
constexpr Index kSmallProblem = 2'000;
/// Above it, the plain method is too slow to be a last resort.
constexpr Index kLargeProblem = 400'000;
/// Above it, a second copy of the flows would dominate the memory.
constexpr Index kBulkyFlows = 4'000'000;

// ---- Forecast: greedy agglomeration of the nodes into pieces; see stages/forecast.hpp

/// Each round contracts this share of the pieces. A larger one would merge across borders between
/// clusters that only show in later rounds.
constexpr double kShareFusedInRound = 1.0 / 3;
/// The share near the top of a tree, where the order of the merges matters.
constexpr double kShareFusedNearTop = 1.0 / 16;
/// A forecast ends after a round that makes less than this share of the merges allowed to it.
constexpr double kLeastShareOfRound = 0.05;
/// A forecast leaves max(kPiecesForCluster * clusters, kFewestPieces, nodes / kNodesInPiece)
/// pieces. Fewer would straddle more borders, and more would make each solve of the contraction
/// dearer.
constexpr int kPiecesForCluster = 6;
constexpr int kFewestPieces = 60;
constexpr int kNodesInPiece = 100;
/// The last term of that maximum is dropped while the contracted problem exceeds this size.
constexpr Index kBulkyContraction = 100'000;
/// For a given lambda, a forecast stops at this share of it, because its formula for a pair ignores
/// the forces of all other pieces.
constexpr double kCautionOfForecast = 0.3;
/// The search starts from that forecast if it leaves at most this multiple of the pieces aimed at.
/// From kNodesOfOrdinarySample nodes on, the edges between its pieces must also be weak: their mean
/// weight may be at most kWeakCuts times that of all edges.
constexpr int kSurplusOfForecast = 2;
constexpr double kWeakCuts = 0.6;
constexpr int kNodesOfOrdinarySample = 20'000;

// ---- The guess by ADMM

/// Share of the natural threshold. A lower one fuses less by mistake.
constexpr double kCautionOfAdmm = 0.3;
/// Steps. From so many features on, a step is cheap beside the interior-point method's.
constexpr int kAdmmSteps = 16;
constexpr int kAdmmStepsForManyFeatures = 36;
constexpr int kManyFeatures = 5;
/// Steps of conjugate gradients in each: the last x is a good start.
constexpr int kConjugateStepsInAdmm = 2;
/// The room that an edge needs to be guessed fused.
constexpr double kFusedMargin = 0.1;
/// Steps on the complete graph, after which a fusion value is near and ADMM has no edge.
constexpr int kMostAdmmStepsOnCompleteGraph = 2'000;
/// With this share of its nodes as candidates, another polish from ADMM's guess is dearer than
/// mending the few that overload.
constexpr double kShareWorthMending = 0.5;

// ---- The guess on a chain; see stages/chain_descent.hpp. benchmarks/signals.py times it.

/// Each working set is solved to this share of the largest overload, and the last to the second.
constexpr double kShareOfChainOverload = 0.03;
constexpr double kFineChainTolerance = 1e-7;
/// The limits on working sets, of which 25 are usual, and on pairs of passes over each.
constexpr int kMostChainRounds = 60;
constexpr int kMostChainSweeps = 250;

// ---- Patches; see search/patches.hpp and linear/patch_factor.hpp. The same benchmark times them.

/// The most nodes in a patch. Smaller ones are solved in batches of this size, and a problem of
/// under twice this size is solved whole.
constexpr int kLargestPatch = 2'000;
/// With more edges for each node, a step of dual ascent is dear and clusters are seldom small.
constexpr int kMostEdgesForPatches = 3;
/// Steps of dual ascent. They double until the patches are small.
constexpr int kFirstAscentSteps = 400;
constexpr int kMostAscentSteps = 3'200;
/// A force is held once its error has swung through this many radians.
constexpr double kRadiansToSettle = 20;
/// A repair solves for the patches within this many hops of an overload.
constexpr int kHopsAroundRepair = 3;
/// An edge is stiff if it resists this many times more than the masses at its ends.
constexpr double kStiffEdge = 30;
/// With more features, the factor of a patch is too dear, and so is an ascent that fails.
constexpr int kMostPatchFeatures = 8;

// ---- Solve

/// Rounds of solving, routing and splitting. Three are usual.
constexpr int kMostRounds = 16;
/// Local solves of a contracted problem, before it is solved whole.
constexpr int kMostRepairs = 6;
/// Share of the nodes above which a local solve saves nothing.
constexpr double kLocalShare = 0.5;
/// A leap in the lengths of edges that the methods' one tolerance does not span with ease; and the
/// angle by which an edge above it may turn, if it is to be solved as fixed and then polished.
constexpr int kOctavesOfLeap = 17;
constexpr double kTurnOfFarEdge = 1e-4;
/// Share of the first mu above which an iterate is not worth a polish.
constexpr double kRoughIterate = 3e-3;
/// Nor is it while more than this share of its candidates come or go between looks.
constexpr double kSettledShare = 0.03;
/// Share of the first mu below which another iteration is less use than a persistent routing.
constexpr double kPersistentBelow = 1e-10;
/// The room of an edge that stays contracted when double-double takes over.
constexpr double kRoomToSpare = 1e-3;
/// Operations in double-double for each factorisation, which is about a second's worth; and what
/// the passes over the edges cost for each of their entries.
constexpr double kAffordableOperations = 3e8;
constexpr double kOperationsPerEdgeEntry = 500;

// ---- Polish: Newton's method for the centroids; see stages/centroid_newton.hpp for t, w and y

/// The limit on Newton steps. A true partition needs fewer than ten.
constexpr int kMostNewtonSteps = 25;
/// A polish may merge colliding candidates this many times: for a guess, and for an earlier
/// solution that follows a change in lambda or in the pieces.
constexpr int kMergesOfGuess = 6;
constexpr int kMergesWhenFollowing = 8;
/// Two centroids have collided if this many steps in a row carry them through each other. A single
/// such step can be an overshoot.
constexpr int kCrossingsToCollide = 2;
/// A step leaves at least this share of an edge's length t, so that its stiffness 1 / t is finite.
constexpr double kLeastShrinkage = 0.1;
/// An edge has settled, and takes t and w from y, once |y - t w| / t is below this.
constexpr double kSettledEdge = 1e-3;
/// The Hessian's factor is used again after a step that cuts the gradient to this share.
constexpr double kWorthKeepingFactor = 0.03;
/// Conjugate gradients stop at these relative residuals, before and after all edges have settled.
constexpr double kRoughNewtonStep = 1e-2;
constexpr double kFineNewtonStep = 1e-4;
/// A gradient that has stopped falling is accepted within this multiple of its rounding error.
constexpr double kNearRounding = 1e3;
/// If two centroids are this close, relative to their coordinates, double gives only half the
/// digits of the direction between them, and the last steps use double-double.
constexpr double kVeryClose = 1e-8;

// ---- Route: the multipliers inside a candidate; see stages/network.hpp and stages/route.hpp

/// A candidate with more nodes than this is routed piece by piece, which keeps within the cache.
constexpr int kNodesRoutedAtOnce = 3'000;
/// The limits on steps, for a region that can grow instead and for one that cannot.
constexpr int kStepsBeforeGrowing = 3;
constexpr int kRoutingSteps = 20;
/// A region tries this many steps with its factor from an earlier lambda before it makes a new one.
constexpr int kStepsAsBefore = 3;
/// The flows of a path are extrapolated over at most this many times the last step in lambda, and
/// each edge keeps this share of its room.
constexpr double kLongestSecant = 3;
constexpr double kRoomKeptBySecant = 0.3;
/// An overloaded region grows up to kMostHops times, and only while it has fewer nodes than this.
/// If it still overloads then, its candidate is probably not a cluster.
constexpr int kMostHops = 3;
constexpr int kLargestRegionToGrow = 5'000;
/// A step is slow if its spill is at least this share of the last one's. That many slow steps
/// suggest a saturated cut, and end the attempt.
constexpr double kSlowSpill = 0.6;
constexpr int kSlowRoutingSteps = 4;
/// A step leaves an edge out if a path of edges that conduct 2^this times better joins its ends.
constexpr int kOctavesThatMatter = 4;
/// Conjugate gradients find the potentials to these relative errors: while steps spill, and once
/// they have stopped. The errors can be large because the spanning tree carries what they leave.
constexpr double kRoughSolve = 0.1;
constexpr double kFineSolve = 0.01;
constexpr int kMostStepsForPotentials = 60;
/// An edge keeps at least these shares of its room: in the last step on the tree, in a step that
/// every edge can take whole, and in any other step. With no room it would never conduct again.
constexpr double kRoomKeptOnTree = 0.05;
constexpr double kRoomKeptWhenAllFit = 1e-3;
constexpr double kRoomKeptWhenFull = 0.2;
/// Less room than the first is lost in rounding. With less than the second, a multiplier counts as
/// lying on the unit sphere.
constexpr double kLeastRoom = 1e-15;
constexpr double kRoomOfRim = 1e-12;
/// Multipliers are shortened to leave this much room: on an edge that a fusion brings inside a
/// candidate, in the first attempt of a thorough routing, and where they are only a guess.
constexpr double kRoomOfJoinedEdge = 1e-3;
constexpr double kRoomAfterSlackening = 1e-3;
constexpr double kRoomOfDoubtfulFlow = 0.05;
/// The directional step's factor is affordable up to this many features, where it costs no more
/// than one of the interior-point method's, and otherwise up to this many nodes times features.
constexpr int kMostDirectionalFeatures = 4;
constexpr Index kMostDirectionalUnknowns = 1'000;

// ---- Split: cutting an overloaded region into new pieces; see stages/split.hpp

/// A region is cut into max(kPartsOfOverload, nodes / kNodesInPart) parts.
constexpr int kPartsOfOverload = 32;
constexpr int kNodesInPart = 500;
/// After this many rounds of the search that number doubles in each round, so that the search ends.
constexpr int kRoundsOfGentleCuts = 3;

// ---- The scan for a count

/// Factors between probes: at first, after a split has moved the interval a little, and at most.
constexpr double kStride = 2;
constexpr double kFirstStrideAgain = 1.03;
constexpr double kLongestReach = 1e8;
/// The factor between the levels of a sweep, which misses a count that lasts for less.
constexpr double kStrideOfSweep = 1.15;
/// Four times this must still be a double.
constexpr double kLargestLambda = 1e305;
/// Relative distance of fusions that count as one. Among few clusters probes are cheap.
constexpr double kSimultaneous = 1e-6;
constexpr double kSimultaneousAmongFew = 1e-9;
constexpr int kFewClusters = 24;
/// An interval of this factor is wide enough to need no centring, which takes at most these probes.
constexpr double kWideInterval = 50;
constexpr int kMostCentringProbes = 12;
/// Small clusters that hold more than this share of the rows are taken to be still forming.
constexpr double kOrdinaryStrays = 0.1;
/// The ends of a count's interval are located to this share of its length.
constexpr double kDoubtOfEnds = 0.5;
/// The most probes for the estimate of how long a chosen level lasts.
constexpr int kMostExtentProbes = 4;
/// Probes without a solution, and levels taken to the rows, before the search settles for less.
constexpr int kMostUnsolvedProbes = 6;
constexpr int kMostLevelsForCount = 8;
/// Rounds that keep lambda, and with it the flows, before the count is scanned again.
constexpr int kRoundsAtOneLambda = 3;
/// Relative distances from a jump: at which flows fit easily, and the nearest worth trying.
constexpr double kDistanceFromJump = 1e-2;
constexpr double kLeastDistanceFromJump = 1e-4;
/// Secant steps towards a fusion, before bisection takes over.
constexpr int kMostExtrapolations = 20;
/// A secant's error as a share of its step: this multiple of its relative span, within these
/// limits.
constexpr double kDoubtOfSecant = 4;
constexpr double kLeastDoubt = 0.02;
constexpr double kMostDoubt = 0.3;

// ---- Paths

/// Neighbouring levels differ by at most this share of the clusters, and this factor, which is as
/// fine as a dendrogram can show.
constexpr double kCountResolution = 0.15;
constexpr double kLambdaResolution = 1.3;
/// Factors between levels: the least on a whole path and at the top of a tree, and the most where
/// nothing happens.
constexpr double kClosestLevels = 1.001;
constexpr double kClosestTopLevels = 1.0001;
constexpr double kLongestStride = 100;
/// The most between levels when every fusion is bracketed, since a secant must reach across.
constexpr double kLongestStrideToFusion = 4;
/// Share of the way to a predicted fusion by which the next level falls short, at least.
constexpr double kLeastCaution = 2e-2;
/// Levels without a proof before a bracket is left wide.
constexpr int kMostFailuresInARow = 6;

// ---- Ranges; see path/ranges.hpp. benchmarks/trees.py measures them.

/// The relative width of the bracket around a change, which is the second over the number of
/// clusters, so that brackets stay a small share of the levels' lives; within the first and the
/// third.
constexpr double kWidestBracket = 9e-5;
constexpr double kBracketsInAll = 4e-3;
constexpr double kNarrowestBracket = 1e-6;
/// The share of a bracket that lies below the change. Just above a fusion, the routing is slow.
constexpr double kShareBelowChange = 0.2;
/// Steps along a contracted path: the first, as a share of lambda; the most that one may be of the
/// last; and their number.
constexpr double kFirstStepAlongPath = 1e-3;
constexpr double kGrowthAlongPath = 100;
constexpr int kMostStepsAlongPath = 200;
/// A knot may use this share of the tolerances of its stations.
constexpr double kShareForKnot = 0.9;
/// The limits on the stations and the knots of a range. Very uneven weights would need far more.
constexpr int kMostStations = 40;
constexpr int kMostKnots = 2'000;
/// Levels without a proof, or ranges without a change, before a path gives up.
constexpr int kMostSetbacks = 40;

// ---- Newton systems

/// Steps of conjugate gradients: the most, and what is usual for each factorisation.
constexpr int kMostConjugateSteps = 1'000;
constexpr double kTypicalConjugateSteps = 20;
/// How many times faster than their streaming arithmetic a factorisation and a dense solve run.
constexpr double kFactorAdvantage = 8;
constexpr double kDenseSolveAdvantage = 4;
/// Operations to assemble each entry of an edge's block.
constexpr double kAssemblyOperations = 30;

}  // namespace sonclust::detail::tuning
