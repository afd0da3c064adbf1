// The menu of examples. The first of each list is what its mode opens with.

import interpreter from "./interpreter.txt";
import type { Fields } from "./protocol.ts";

export type Example = { group: string; title: string; fields: Fields; src: string };

const program = (group: string, title: string, lang: string, src: string, more: Fields = {}): Example =>
  ({ group, title, fields: { lang, envs: "short", ...more }, src });

const LECTURES = "Lectures";
const EXPRESSIONS = "Chapter 3: Expressions";
const STATE = "Chapter 4: State";
const CONTINUATIONS = "Chapter 5: Continuations";
const CPS = "Chapter 6: Continuation-passing style";
const TYPES = "Chapter 7: Types";
const MODULES = "Chapter 8: Modules";
const OBJECTS = "Chapter 9: Objects";

const CLOSURES = `let x = 200
in let f = proc (z) -(z,x)
   in let x = 100
      in let g = proc (z) -(z,x)
         in -((f 1), (g 1))`;

const DOUBLE = `letrec double(n) = if zero?(n) then 0
                   else -((double -(n,1)), -2)
in (double 2)`;

const SWAP = `let swap = proc (p, q)
  let t = p in begin set p = q; set q = t end
in let a = 33 b = 44
   in begin (swap a b); list(a,b) end`;

const TWICE = `let twice = proc (z) list(z,z)
in (twice begin set x = +(x,1); x end)`;

export const PROGRAMS: Example[] = [
  program(LECTURES, "Lecture 13: closures", "letrec", CLOSURES),
  program(LECTURES, "Lecture 12: LET", "let", "let x = 7\nin let y = 2\n   in -(-(x,8), y)"),
  program(LECTURES, "Lecture 19: lexical addresses", "nameless", "let a = 37\nin let f = proc (y) -(a,y)\n   in (f 5)"),
  program(LECTURES, "Data types: numbers as lists", "scheme", `(define (successor n) (cons #t n))
(define (plus a b)
  (if (null? a) b (successor (plus (cdr a) b))))
(plus '(#t #t) '(#t))`),
  program(LECTURES, "Data types: the stack machine", "stack", "push 3; push 4; add; incr; halt"),
  program(LECTURES, "Data types: Java", "microjava", `class Counter {
  int n;
  int next() { n = n + 1; return n; }
}
Counter c = new Counter();
c.next();
System.out.println(c.next());`),
  program(EXPRESSIONS, "A procedure that makes procedures", "proc", "let minus = proc (a) proc (b) -(a,b)\nin ((minus 9) 4)"),
  program(EXPRESSIONS, "Recursion", "letrec", DOUBLE),
  program(EXPRESSIONS, "Dynamic scope", "proc", CLOSURES, { scope: "dynamic" }),
  program(EXPRESSIONS, "An interpreter in Scheme", "scheme", `${interpreter.replace(/^;;.*\n/m, "")}\n(run "let x = 7 in let y = 2 in -(x,y)")`, { only: "value-of" }),
  program(STATE, "Explicit references", "explicit-refs", "let r = newref(0)\nin begin setref(r, -(deref(r), -1)); deref(r) end"),
  program(STATE, "A counter", "implicit-refs", `let next = let count = 0
           in proc (by) begin set count = +(count,by); count end
in begin (next 1); (next 1) end`),
  program(STATE, "Mutable pairs", "mutable-pairs", "let p = newpair(11, 22)\nin let q = p\n   in begin setleft q = 7; left(p) end"),
  program(STATE, "Call by reference", "call-by-reference", SWAP),
  program(STATE, "Call by value-result", "call-by-value-result", SWAP),
  program(STATE, "Call by name", "call-by-name", TWICE),
  program(STATE, "Call by need", "call-by-need", TWICE),
  program(STATE, "Statements", "statements", `var n, product;
{n = 3; product = 1;
 while not(zero?(n)) {product = *(product,n); n = -(n,1)};
 print product}`),
  program(CONTINUATIONS, "Continuations", "letrec", DOUBLE, { view: "cps" }),
  program(CONTINUATIONS, "Exceptions", "exceptions", "-(10, try -(2, -(raise 3, 4)) catch (e) e)"),
  program(CONTINUATIONS, "Threads and a mutex", "threads", `let m = mutex()
in let add = proc (d)
     begin wait(m); set x = -(x,-1);
           print(x); signal(m) end
   in begin spawn(add); spawn(add); 0 end`, { "time-slice": "3" }),
  program(CPS, "The translation, step by step", "cps-in", DOUBLE, { view: "translation" }),
  program(CPS, "A program in tail form", "cps-out", `letrec double(n k) = if zero?(n) then (k 0)
                     else (double -(n,1) proc (v) (k -(v,-2)))
in (double 2 proc (v) v)`),
  program(TYPES, "Checking", "checked", "let inc = proc (n : int) -(n,-1)\nin zero?((inc x))", { view: "typing" }),
  program(TYPES, "Inference", "inferred", "proc (f) proc (a) -((f 3), (f a))", { view: "typing" }),
  program(MODULES, "A module and its interface", "simple-modules", `module m
  interface [b : int]
  body [a = 3 b = -(a,1)]
from m take b`),
  program(MODULES, "An opaque type", "opaque-types", `module counter
  interface [opaque t zero : t next : (t -> t)]
  body [type t = int zero = 0 next = proc (n : t) -(n,-1)]
(from counter take next from counter take zero)`, { view: "typing" }),
  program(MODULES, "A module procedure", "proc-modules", `module less
  interface ((m : [n : int]) => [n : int])
  body module-proc (m : [n : int]) [n = -(from m take n, 1)]
module five interface [n : int] body [n = 5]
module four interface [n : int] body (less five)
from four take n`),
  program(OBJECTS, "Finding a method", "classes", `class point extends object
  field x
  method initialize(a) set x = a
  method move(dx) begin set x = +(x,dx); x end
class colorpoint extends point
  field color
  method paint(c) set color = c
let p = new colorpoint(3)
in begin send p paint(87); send p move(10) end`),
  program(OBJECTS, "Subtypes", "typed-oo", `interface shape
  method int area()
class square extends object implements shape
  field int side
  method void initialize(n : int) set side = n
  method int area() *(side,side)
(proc (s : shape) send s area() new square(3))`, { view: "typing" }),
];

const derivation = (title: string, src: string): Example => ({ group: "Derivations", title, fields: {}, src });

export const DERIVATIONS: Example[] = [
  derivation("One with a mistake", `(value-of <<let k = 8 in let get = proc (u) k
            in let k = 2 in (get 0)>> ρ)
Let ρ1 = [k=[8]]ρ
Let ρ2 = [get=(procedure u <<k>> ρ1)]ρ1
= (value-of <<(get 0)>> [k=[2]]ρ2)
= (apply-procedure (procedure u <<k>> ρ1) [0])
= (value-of <<k>> [u=[0]][k=[2]]ρ2)
= [2]`),
  derivation("One to finish", "(value-of <<let y = 3 in -(x,y)>> ρ)\n= (value-of <<-(x,y)>> [y=[3]]ρ)"),
  derivation("An empty page", ""),
];

const audited = (title: string, src: string): Example => ({ group: "Interpreters for PROC", title, fields: { lang: "proc" }, src });

export const INTERPRETERS: Example[] = [
  audited("One with a mistake", interpreter.replace("parameter argument home", "parameter argument env")),
  audited("One that is right", interpreter),
];
