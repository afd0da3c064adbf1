//! The rules of MicroJava that the book's languages do not have.

use crate::machine::Rule;
use crate::syntax::equations;

equations! {
    pub enum JavaRule {
        Operation = "operator-exp": "⟦a + b⟧" => "(+ ⟦a⟧ <<b>>), and likewise for every operator";
        Operate = "operate": "(+ 10 3)" => "[13], in 32 bits";
        Select = "select-exp": "⟦a.f⟧" => "(field f ⟦a⟧), and likewise for a[i] and a.length";
        NewArray = "new-array-exp": "⟦new int[n]⟧" => "(new int[] ⟦n⟧)";
        Assignment = "assign-stmt": "(execute <<x = a;>> ρ)"
            => "(assign x ⟦a⟧), and likewise for a field or an element";
        Declaration = "declare-stmt": "(execute <<int x = a;>> ρ)" => "(declare x ⟦a⟧)";
        If = "if-stmt": "(execute <<if (a) s else t>> ρ)" => "(if ⟦a⟧ <<s>> <<t>>)";
        While = "while-stmt": "(execute <<while (a) s>> ρ)" => "(while ⟦a⟧ <<s>>)";
        Print = "print-stmt": "(execute <<System.out.println(a);>> ρ)" => "(println ⟦a⟧)";
        Return = "return-stmt": "(execute <<return a;>> ρ)" => "(return ⟦a⟧)";
        FindClass = "find-class": "⟦new C()⟧" => "(new C)";
        AllocateObject = "allocate-object": "(new C)"
            => "C@n, with the fields of C and of its superclasses at their defaults";
        AllocateArray = "allocate-array": "(new int[] [3])" => "int[]@n, holding {0, 0, 0}";
        FindMethod = "find-method": "(call m C@n val ...)"
            => "(enter-method A.m C@n val ...), where A is the nearest class from C up with an m";
        EnterMethod = "enter-method": "(enter-method A.m C@n val)"
            => "(execute <<body>> [this=C@n,parameter=val]ρ)";
        LeaveMethod = "leave-method": "(return val)" => "val, in place of the call";
        FindLocal = "find-local": "⟦x⟧" => "(apply-env ρ x), where x is a local variable";
        FindParameter = "find-parameter": "⟦x⟧"
            => "(apply-env ρ x), where x is a parameter or this";
        FindField = "find-field": "(field f C@n)"
            => "what the object holds in the f of its declared type; a bare f is this.f";
        DeclareLocal = "declare-local": "(declare x val)" => "the next statement, in [x=val]ρ";
        ArrayLength = "array-length": "(length int[]@n)" => "the number of its elements";
        WhileTrue = "while-true": "(while [true] <<s>>)"
            => "(execute <<s>> ρ), and then the test again";
        WhileFalse = "while-false": "(while [false] <<s>>)" => "the next statement";
        Println = "println": "(println val)" => "the next statement, with val printed";
    }
}

impl From<JavaRule> for Rule {
    fn from(rule: JavaRule) -> Rule {
        let is_minor = matches!(rule, JavaRule::FindLocal | JavaRule::FindParameter);
        Rule::Other {
            equation: rule.equation(),
            is_minor,
        }
    }
}
