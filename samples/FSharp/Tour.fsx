// Build first: dotnet build -c Release samples/FSharp
#I "bin/Release/net10.0"
#r "MathNet.Numerics.dll"
#r "RationalPure.Core.dll"
#r "RationalPure.Operators.dll"
#r "RationalPure.dll"
#r "RationalPure.FSharp.dll"
#load "Tour.fs"

open RationalPure

Tour.check "the script sees the same fit" (FitResult.FromJson(Tour.fit.ToJson()) = Tour.fit)
