#pragma once
#include <cstdio>
#include <cstdlib>
#include <sonclust/matrix.hpp>
inline double knob_(const char* n, double v) { const char* s = getenv(n); return s ? atof(s) : v; }
#define KNOB(n, v) ([] { static const double x = knob_(n, v); return x; }())
#define TRACE(...) (KNOB("T", 0) > 1 ? fprintf(stderr, __VA_ARGS__) : 0)
#define TRACE1(...) (KNOB("T", 0) > 0 ? fprintf(stderr, __VA_ARGS__) : 0)
#define KD(n, v) inline const double k##n = knob_(#n, v)
#define KI(n, v) inline const int k##n = knob_(#n, v)
namespace sonclust::detail::tuning {
inline Index rows_in_task(Index d) { return 1 + 65536 / d; }
inline Index columns_in_task(Index d) { return d <= 32 ? d : d <= 1024 ? (d + 1) / 2 : 512; }
KI(NodesRoutedAtOnce, 3000); KI(MostConjugateSteps, 60); KD(WeakCuts, 0.6); KI(MostHops, 3); KI(StepsBeforeGrowing, 3); KI(LargestRegionToGrow, 5000); KI(MostRepairs, 6);
KD(RoomOfDoubtfulFlow, 0.05); KD(ShareFusedInRound, 1./3); KD(LeastShareOfRound, 0.05);
KI(MergesWhenFollowing, 8); KD(RoomOfRim, 1e-12); KD(RoomOfJoinedEdge, 1e-3); KD(LocalShare, 0.5);
KI(SmallProblem, 2000); KI(LargeProblem, 400000); KI(RoutingSteps, 20); KD(RoughSolve, 0.1); KD(FineSolve, 0.01);
KD(SlowSpill, 0.6); KI(SlowRoutingSteps, 4); KI(OctavesThatMatter, 4); KD(RoomKeptOnTree, 0.05);
KD(RoomKeptWhenAllFit, 1e-3); KD(RoomKeptWhenFull, 0.2); KI(ColumnsWorthSharing, 8); KD(DominantShare, 0.6);
KI(PartsOfOverload, 32); KI(NodesInPart, 500); KI(RoundsOfGentleCuts, 3); KI(MostRounds, 16);
KI(PiecesForCluster, 6); KI(FewestPieces, 60); KI(NodesInPiece, 100); KI(BulkyContraction, 100000);
KD(CautionOfForecast, 0.3); KD(NodesOfOrdinarySample, 20000); KD(CautionOfAdmm, 0.3); KI(ManyFeatures, 5);
KI(AdmmSteps, 16); KI(AdmmStepsForManyFeatures, 36); KD(FusedMargin, 0.1); KI(BulkyFlows, 4000000);
KD(Stride, 2); KD(LongestReach, 1e8); KD(Simultaneous, 1e-6); KD(SimultaneousAmongFew, 1e-9); KI(FewClusters, 24);
KD(WideInterval, 50); KI(MostCentringProbes, 12); KI(MostUnsolvedProbes, 6); KI(RoundsAtOneLambda, 3); KD(FirstStrideAgain, 1.03);
KD(CountResolution, 0.15); KD(LambdaResolution, 1.3); KD(ClosestLevels, 1.001); KD(LongestStride, 100); KD(ClosestTopLevels, 1.0001);
KI(MostLevelsForCount, 8); KD(LeastDistanceFromJump, 1e-4); KD(DistanceFromJump, 1e-2); KI(MostExtrapolations, 20); KD(DoubtOfSecant, 4); KD(LeastDoubt, 0.02); KD(MostDoubt, 0.3);
constexpr double kLargestLambda = 1e305;
}
