module Tour

open RationalPure
open RationalPure.Core
open RationalPure.Operators

let check claim holds =
    if holds then printfn "ok: %s" claim else failwith claim

// A fit from a lambda, and f(A)b.
let fit = Rational.Fit((fun z -> z ** -0.5), 1e-6, 1.0, poles = 12)
printfn $"{fit.Poles.Count} poles, error {fit.Error}, R(0.25) = {fit.Evaluate 0.25}"
let a = CsrMatrix.FromEntries(2, [ 0; 0; 1; 1 ], [ 0; 1; 0; 1 ], [ 10.0; 6.0; 6.0; 10.0 ])
let inverseRoot = MatrixFunction.Create((fun z -> 1.0 / sqrt z), a, tolerance = 1e-8)
let x = inverseRoot.Apply([ 1.0; 1.0 ]).Vector

check "(1, 1) has the eigenvalue 16" (abs (x[0] - 0.25) < 1e-8)
check "every pole is negative" (fit.Poles |> Seq.forall (fun p -> p < 0.0))
check "R(1/4) is 2" (abs (fit.Evaluate 0.25 - 2.0) <= fit.Error)

// A pipeline over the core's states.
let problem = Problem.Create(sqrt, 1e-6, 1.0)
let state = ImprovedOga.Iterate problem |> Seq.find (fun s -> s.Error < 1e-3)
let refined = Refined.Step(problem, state)
let onOwnPoles = BestApproximation.OnAtoms(problem, [ -10.0; -0.1; -0.001 ])
printfn "%O, then %O" state refined
check "refining lowers the error" (refined.Error < state.Error && state.Error < onOwnPoles.Error)

// A custom dictionary.
let decays = AtomFamily.Custom("decays", (fun rate z -> exp (-rate * z)), 0.01, 100.0)
let options = FitOptions.Default.WithMethod(Method.Wcga).WithDictionary(decays).WithTolerance(1e-3)
let sum = Rational.Fit((fun z -> 1.0 / (1.0 + z)), 0.0, 10.0, options)
printfn "rates %O" sum.Expansion.Parameters
check "a sum of exponentials reaches its tolerance" (sum.Status = FitStatus.ToleranceReached)

// An operator that is a function.
let n = 100

let secondDifference =
    SymmetricOperator.FromFunction(
        n,
        fun x y ->
            let at i =
                Array.tryItem i x |> Option.defaultValue 0.0

            for i in 0 .. n - 1 do
                y[i] <- 2.0 * x[i] - at (i - 1) - at (i + 1)
    )

let root = MatrixFunction.Create(sqrt, secondDifference, tolerance = 1e-8)
let once = root.Apply [ for i in 1..n -> float i ]
let twice = root.Apply once.Vector
printfn "%O" twice
check "the square root, twice, is the matrix" (abs (Array.last twice.Vector - float (n + 1)) < 1e-5)
