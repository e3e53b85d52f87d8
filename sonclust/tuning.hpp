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
/// Edges below which waking a thread costs more than a correction.
constexpr Index kEdgesWorthThreads = 4000;

// ---- Sizes

/// Up to this size, solving the whole is quicker than guessing.
constexpr Index kSmallProblem = 2'000;
/// Above it, the plain method is too slow to be a last resort.
constexpr Index kLargeProblem = 400'000;
/// Above it, a second copy of the flows would dominate the memory.
constexpr Index kBulkyFlows = 4'000'000;

// ---- Forecast

/// Share of the pieces that fuse in a round. More would fuse across borders that are yet to show.
constexpr double kShareFusedInRound = 1.0 / 3;
/// The same where the order of the fusions matters.
constexpr double kShareFusedNearTop = 1.0 / 16;
/// A round that fuses less than this share of what it may is the last.
constexpr double kLeastShareOfRound = 0.05;
/// The pieces to leave: so many for each wanted cluster, but at least so many, or one for so many
/// nodes. Fewer straddle more borders, and more make every probe dearer.
constexpr int kPiecesForCluster = 6;
constexpr int kFewestPieces = 60;
constexpr int kNodesInPiece = 100;
/// The size of a contracted problem above which the rule by nodes is dropped.
constexpr Index kBulkyContraction = 100'000;
/// For a given lambda the forecast stops at this share of it, since it ignores all other pulls.
constexpr double kCautionOfForecast = 0.3;
/// It is used if it comes within this multiple of the pieces to leave, and, in a sample larger than
/// the ordinary one, if the edges that it cuts have at most this share of the mean weight.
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
/// Share of the first mu below which another iteration is less use than a persistent correction.
constexpr double kPersistentBelow = 1e-10;
/// The room of an edge that stays contracted when double-double takes over.
constexpr double kRoomToSpare = 1e-3;
/// Operations in double-double for each factorisation, which is about a second's worth; and what
/// the passes over the edges cost for each of their entries.
constexpr double kAffordableOperations = 3e8;
constexpr double kOperationsPerEdgeEntry = 500;

// ---- Polish

/// Newton steps. A true partition needs under ten.
constexpr int kMostNewtonSteps = 25;
/// Times that colliding candidates are merged: after a guess, and after a step in lambda.
constexpr int kMergesOfGuess = 6;
constexpr int kMergesWhenFollowing = 8;
/// Steps running in which two centroids pass through each other. One can be an overshoot.
constexpr int kCrossingsToCollide = 2;
/// Share of an edge's length t that a step must leave, so that its stiffness stays finite.
constexpr double kLeastShrinkage = 0.1;
/// |y - t w| / t, below which an edge's length and direction are taken from y.
constexpr double kSettledEdge = 1e-3;
/// A step that cuts the gradient to this share shows that its factor is still good.
constexpr double kWorthKeepingFactor = 0.03;
/// Relative residuals of conjugate gradients, before and after all edges have settled.
constexpr double kRoughNewtonStep = 1e-2;
constexpr double kFineNewtonStep = 1e-4;
/// Multiple of its rounding error at which a gradient that has stopped falling will do.
constexpr double kNearRounding = 1e3;
/// The distance, over the size of the centroids, at which an error of 1e-16 casts doubt on a
/// direction.
constexpr double kVeryClose = 1e-8;

// ---- Route

/// Nodes of a candidate above which it is routed piece by piece, within the cache.
constexpr int kNodesRoutedAtOnce = 3'000;
/// Steps for a region that can grow instead, and for one that cannot.
constexpr int kStepsBeforeGrowing = 3;
constexpr int kRoutingSteps = 20;
/// Steps with the factor of an earlier lambda, before one is made afresh.
constexpr int kStepsAsBefore = 3;
/// A region grows by so many hops between pieces, and while it has fewer nodes than this. An
/// overload that is wider still is likely to be a true one.
constexpr int kMostHops = 3;
constexpr int kLargestRegionToGrow = 5'000;
/// A step that leaves this share of the spill is slow, and so many of those mean a full cut.
constexpr double kSlowSpill = 0.6;
constexpr int kSlowRoutingSteps = 4;
/// Edges more octaves than this below the spanning tree carry too little to be solved for.
constexpr int kOctavesThatMatter = 4;
/// Relative residuals of the potentials while force spills, and afterwards. The tree takes the
/// rest.
constexpr double kRoughSolve = 0.1;
constexpr double kFineSolve = 0.01;
constexpr int kMostStepsForPotentials = 60;
/// Shares of its room that an edge keeps: on the tree, in a step that fits, and when it overflows.
/// A full edge would conduct nothing ever after.
constexpr double kRoomKeptOnTree = 0.05;
constexpr double kRoomKeptWhenAllFit = 1e-3;
constexpr double kRoomKeptWhenFull = 0.2;
/// Rooms: the least that rounding leaves meaningful, and that of an edge on the rim.
constexpr double kLeastRoom = 1e-15;
constexpr double kRoomOfRim = 1e-12;
/// The room given to an edge that a fusion makes inner, and to a flow that is only a guess.
constexpr double kRoomOfJoinedEdge = 1e-3;
constexpr double kRoomOfDoubtfulFlow = 0.05;
/// The room that the checker needs for its rounding: so much a node, and at most so much.
constexpr double kAmpleRoomPerNode = 1e-10;
constexpr double kAmpleRoom = 1e-4;
/// As for routing, in the correction of an iterate's multipliers, which start nearer.
constexpr double kSlowCorrection = 0.8;
constexpr int kSlowCorrections = 2;
/// Unknowns up to which a correction in more than 4 dimensions can afford directed conductances.
constexpr Index kMostDirectionalUnknowns = 1'000;

// ---- Split

/// An overloaded region is cut into so many parts, or one for so many nodes if that is more.
constexpr int kPartsOfOverload = 32;
constexpr int kNodesInPart = 500;
/// Rounds after which the parts double each time, so that the loop ends.
constexpr int kRoundsOfGentleCuts = 3;

// ---- The scan for a count

/// Factors between probes: at first, after a split has moved the interval a little, and at most.
constexpr double kStride = 2;
constexpr double kFirstStrideAgain = 1.03;
constexpr double kLongestReach = 1e8;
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
