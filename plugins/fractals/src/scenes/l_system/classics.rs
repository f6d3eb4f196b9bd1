//! The built-in library of the `l-system` scene.

pub(super) const BUSH: &str = "F=FF+[+F-F-F]-[-F+F+F]";

pub(super) struct Classic {
    pub name: &'static str,
    /// The parameter assignment with which a preset selects this entry.
    pub values: &'static str,
    pub note: &'static str,
    pub axiom: &'static str,
    pub rules: &'static str,
    pub angle: f64,
    pub depth: u32,
    pub is_plant: bool,
}

macro_rules! classics {
    ($($kind:ident $name:literal, $note:literal, $axiom:literal, $rules:expr, $angle:literal, $depth:literal;)*) => {
        &[$(Classic {
            name: $name,
            values: concat!("entry=", $name),
            note: $note,
            axiom: $axiom,
            rules: $rules,
            angle: $angle,
            depth: $depth,
            is_plant: $kind,
        }),*]
    };
}

const PLANT: bool = true;
const CURVE: bool = false;

pub(super) const CLASSICS: &[Classic] = classics! {
    PLANT "bush", "Every line becomes a stem with two shoots.", "F", BUSH, 25.0, 4;
    PLANT "fern", "Buds fork, while old stems double.", "X", "X=F+[[X]-X]-F[-FX]+X\nF=FF", 25.0, 6;
    PLANT "sapling", "A shoot to each side in turn.", "X", "X=F[+X]F[-X]+X\nF=FF", 20.0, 7;
    PLANT "weed", "Chance picks one of three rules for each line. Try other seeds.", "F", "F(1)=F[+F]F[-F]F\nF(1)=F[+F]F\nF(1)=F[-F]F", 25.7, 6;
    PLANT "wild-tree", "Chance picks how each bud forks. Try other seeds.", "FX", "X(4)=@.8[+FX][-FX]\nX(2)=@.78[++FX][FX][-FX]\nX(2)=@.78[+FX][--FX]\nX(1)=@.85+FX", 19.0, 10;
    CURVE "dragon", "Heighway's strip of paper, folded in half again and again.", "FX", "X=X+YF+\nY=-FX-Y", 90.0, 12;
    CURVE "hilbert", "Hilbert's one line through every cell of a square.", "X", "X=+YF-XFX-FY+\nY=-XF+YFY+FX-", 90.0, 6;
    CURVE "gosper", "Gosper's line, which fills an island of hexagons.", "FX", "X=X+YF++YF-FX--FXFX-YF+\nY=-FX+YFYF++YF+FX--FX-Y", 60.0, 4;
    CURVE "sierpinski", "Sierpiński's triangle, as one line.", "YF", "X=YF-XF-Y\nY=XF+YF+X", 60.0, 7;
    CURVE "levy", "Lévy's C: each line becomes two sides of a square.", "F", "F=+F--F+", 45.0, 13;
    CURVE "island", "Koch's rule, with right angles.", "F+F+F+F", "F=F+F-F-FF+F+F-F", 90.0, 3;
    CURVE "pentaflake", "Pentagons within pentagons.", "F++F++F++F++F", "F=F++F++F|F-F++F", 36.0, 4;
    CURVE "coast", "A Koch curve whose bumps go either way by chance. Try other seeds.", "F--F--F", "F(3)=F+F--F+F\nF(2)=F-F++F-F", 60.0, 5;
    PLANT "oak", "In three dimensions: drag to go round it. Each bud makes three, a little shorter and thinner.", "A(1, 1)", OAK, 30.0, 8;
    PLANT "blossom", "Leaves and petals are filled polygons. Try other seeds.", "!(1)F(2)A(5)", BLOSSOM, 30.0, 7;
    PLANT "frond", "A condition makes each leaflet wait, while all that has grown goes on growing.", "A(0)", FROND, 50.0, 22;
    PLANT "signal", "A signal climbs from the root by context, and each bud that it reaches flowers. Move depth.", "S F A(0)", SIGNAL, 38.0, 17;
    CURVE "hilbert-cube", "Hilbert's line through every cell of a cube. Drag to go round it.", "X", "p1: X -> ^\\XF^\\XFX-F^//XFX&F+//XFX-F/X-/", 90.0, 3;
};

const OAK: &str = "#define R 0.76
A(l,w) -> !(w)F(l) [&(16)/(95)A(l*R, w*0.68)] /(137) [&(47)A(l*R*0.9, w*0.52)] /(128) [&(58)A(l*R*0.8, w*0.45)]";

const BLOSSOM: &str = "A(n) : n>0 -> !(n/6)F(1.2)[&(65)leaf(0.3+n/12)] /(137)F(0.6)[&(38)F(0.5)A(n-1)] /(137)A(n-1) : 3
A(n) : n>0 -> !(n/6)F(1.4)[&(65)leaf(0.3+n/12)] /(137)&(9)A(n-1) : 1
A(n) : n=0 -> !(0.1)F(1.1) '(5) petal/(72)petal/(72)petal/(72)petal/(72)petal '(14)!(0.7)F(0.1)
leaf(s) -> F(s/2){+f(s)-f(s)-f(s)-(120)f(s)-f(s)-f(s)}
petal -> [&(62){+(24)f(0.45)-(48)f(0.22)-(100)f(0.2)}]";

const FROND: &str = "A(d) : d>0 -> A(d-1)
A(d) : d=0 -> F(1)[+A(3)]F(0.4)[-A(3)]-(2)A(0)
F(x) -> F(x*1.3)";

const SIGNAL: &str = "#ignore: + - !
A(n) : n<9 -> [+(38*(-1)^n)FFB] F A(n+1)
S < F -> F S
S ->
S < B -> '(5) petal+(72)petal+(72)petal+(72)petal+(72)petal
petal -> [{+(28)f(0.3)-(56)f(0.2)-(110)f(0.18)}]";
