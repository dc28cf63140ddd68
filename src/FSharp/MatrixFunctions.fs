namespace RationalPure.FSharp

open System
open MathNet.Numerics.LinearAlgebra
open RationalPure
open RationalPure.Operators

module private Shortfall =
    let refuse (explanation: string | null) =
        match explanation with
        | null -> ()
        | cause -> invalidOp $"The tolerance was not reached: {cause}."

[<RequireQualifiedAccess>]
module CsrMatrix =
    let ofEntries size (entries: (int * int * float) seq) =
        let rows, columns, values = entries |> Seq.toArray |> Array.unzip3
        CsrMatrix.FromEntries(size, rows, columns, values)

    let ofMatrix matrix = CsrMatrix.FromMatrix matrix

[<RequireQualifiedAccess>]
module MatrixFunctionOptions =
    let withTolerance tolerance (options: MatrixFunctionOptions) = options.WithTolerance tolerance
    let absolute (options: MatrixFunctionOptions) = options.WithAbsoluteError()
    let withMass mass (options: MatrixFunctionOptions) = options.WithMass mass

    let withNullSpace (vectors: #(float seq) seq) (options: MatrixFunctionOptions) =
        options.WithNullSpace(Seq.map Seq.toArray vectors)

    let dropNullSpace (options: MatrixFunctionOptions) = options.WithNullSpaceDropped()
    let allowIndefinite (options: MatrixFunctionOptions) = options.WithIndefiniteAllowed()
    let withSpectrum lower upper (options: MatrixFunctionOptions) = options.WithSpectrum(lower, upper)
    let withSolver solver (options: MatrixFunctionOptions) = options.WithSolver solver

[<RequireQualifiedAccess>]
module MatrixAnalysis =
    let create (options: MatrixFunctionOptions) matrix = MatrixAnalysis.Create(matrix, options)
    let createFunction (f: float -> float) (analysis: MatrixAnalysis) = analysis.CreateFunction f

    let createFamily (functions: (float -> float) seq) (analysis: MatrixAnalysis) =
        analysis.CreateFamily [ for f in functions -> Func<float, float> f ]

    let whiteNoise random (analysis: MatrixAnalysis) = analysis.WhiteNoise random

[<RequireQualifiedAccess>]
module MatrixFunction =
    let create (f: float -> float) (tolerance: float) matrix =
        MatrixFunction.Create(f, matrix, tolerance)

    let createWith (options: MatrixFunctionOptions) (f: float -> float) matrix =
        MatrixFunction.Create(f, matrix, options)

    let ofFit matrix fit = MatrixFunction.FromFit(fit, matrix)
    let apply (b: float seq) (f: MatrixFunction) = f.Apply b
    let applyDual (b: float seq) (f: MatrixFunction) = f.ApplyDual b

    let applyAll (vectors: #(float seq) seq) (f: MatrixFunction) =
        f.ApplyAll(Seq.map Seq.toArray vectors) |> List.ofSeq

    let trace (f: MatrixFunction) = f.Trace()
    let diagonal (f: MatrixFunction) = f.Diagonal()
    let preconditioner (f: MatrixFunction) = f.AsPreconditioner()

[<RequireQualifiedAccess>]
module MatrixFunctionFamily =
    let apply (b: float seq) (family: MatrixFunctionFamily) = family.Apply b |> List.ofSeq
    let applyDual (b: float seq) (family: MatrixFunctionFamily) = family.ApplyDual b |> List.ofSeq

[<RequireQualifiedAccess>]
module ApplyResult =
    let toVector (result: ApplyResult) =
        Shortfall.refuse result.Explanation
        CreateVector.DenseOfArray result.Vector

[<RequireQualifiedAccess>]
module MatrixEstimate =
    let value (estimate: MatrixEstimate<'T>) =
        Shortfall.refuse estimate.Explanation
        estimate.Value
