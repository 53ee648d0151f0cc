//! Recursive descent, with a limit on the depth that also protects every later recursion.

use rustc_hash::FxHashMap;

use super::formula::{Atom, Formula, Variable};
use super::lexer::{Cursor, Token, syntax_error};
use crate::Result;
use crate::error::check_limit;
use crate::language::alphabet::Alphabet;
use crate::language::limits::Budget;

const MAX_NESTING: usize = 200;
/// Roughly the memory that a token leads to.
const TOKEN_BYTES: u128 = 64;

pub(super) struct Parsed<'a> {
    pub(super) formula: Formula,
    /// The name of each variable. Those that stand for offsets, `first` and `last` have none.
    pub(super) names: Vec<Option<&'a str>>,
    /// The class of each symbol that the sentence mentions, numbered from 0.
    pub(super) classes: FxHashMap<u32, usize>,
}

pub(super) fn parse<'a>(
    source: &'a str,
    alphabet: &Alphabet,
    budget: &Budget,
) -> Result<Parsed<'a>> {
    let mut parser = Parser {
        cursor: Cursor::at(source, 0)?,
        alphabet,
        budget,
        tokens: 0,
        depth: 0,
        scope: Vec::new(),
        names: Vec::new(),
        classes: FxHashMap::default(),
    };
    let formula = parser.equivalence()?;
    if parser.cursor.token != Token::End {
        return Err(parser.cursor.unexpected("a connective or the end"));
    }
    Ok(Parsed {
        formula,
        names: parser.names,
        classes: parser.classes,
    })
}

struct Parser<'a, 'b> {
    cursor: Cursor<'a>,
    alphabet: &'b Alphabet,
    budget: &'b Budget,
    tokens: u128,
    depth: usize,
    /// The named variables in scope, innermost last.
    scope: Vec<Variable>,
    names: Vec<Option<&'a str>>,
    classes: FxHashMap<u32, usize>,
}

/// The unnamed variables that the positions of one atom need, and what defines them.
#[derive(Default)]
struct Helpers {
    variables: Vec<Variable>,
    conditions: Vec<Formula>,
}

impl Helpers {
    fn around(self, atom: Formula) -> Formula {
        Formula::exists(
            self.variables,
            Formula::all(self.conditions.into_iter().chain([atom])),
        )
    }
}

impl Parser<'_, '_> {
    fn advance(&mut self) -> Result<()> {
        self.tokens += 1;
        self.budget.check_memory(self.tokens * TOKEN_BYTES)?;
        self.cursor = self.cursor.next()?;
        Ok(())
    }

    fn eat(&mut self, text: &'static str) -> Result<bool> {
        let found = self.cursor.token == Token::Fixed(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, text: &'static str) -> Result<()> {
        if self.eat(text)? {
            Ok(())
        } else {
            Err(self.cursor.unexpected(&format!("`{text}`")))
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Formula>) -> Result<Formula> {
        self.depth += 1;
        check_limit(
            "levels of nesting in the sentence",
            self.depth as u128,
            MAX_NESTING as u128,
        )?;
        let formula = parse(self)?;
        self.depth -= 1;
        Ok(formula)
    }

    fn equivalence(&mut self) -> Result<Formula> {
        let left = self.implication()?;
        if !self.eat("<->")? {
            return Ok(left);
        }
        Ok(Formula::Iff(Box::new([
            left,
            self.nested(Self::equivalence)?,
        ])))
    }

    fn implication(&mut self) -> Result<Formula> {
        let premise = Formula::any(self.list("or", |parser| {
            Ok(Formula::all(parser.list("and", Self::unary)?))
        })?);
        if !self.eat("->")? {
            return Ok(premise);
        }
        Ok(Formula::any(vec![
            premise.negated(),
            self.nested(Self::implication)?,
        ]))
    }

    fn list(
        &mut self,
        separator: &'static str,
        item: fn(&mut Self) -> Result<Formula>,
    ) -> Result<Vec<Formula>> {
        let mut items = vec![item(self)?];
        while self.eat(separator)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn unary(&mut self) -> Result<Formula> {
        if self.eat("not")? {
            Ok(self.nested(Self::unary)?.negated())
        } else if self.eat("exists")? {
            self.nested(|parser| parser.quantified(false))
        } else if self.eat("forall")? {
            self.nested(|parser| parser.quantified(true))
        } else if self.eat("(")? {
            let inner = self.nested(Self::equivalence)?;
            self.expect(")")?;
            Ok(inner)
        } else {
            self.atom()
        }
    }

    /// A variable, any further ones, and the body.
    fn quantified(&mut self, universal: bool) -> Result<Formula> {
        let Token::Name(name) = self.cursor.token else {
            return Err(self.cursor.unexpected("a variable"));
        };
        self.advance()?;
        let variable = self.names.len();
        self.names.push(Some(name));
        self.scope.push(variable);
        let body = if self.eat(".")? {
            self.equivalence()?
        } else if !self.eat(",")? {
            return Err(self.cursor.unexpected("`.` or `,`"));
        } else if universal {
            self.nested(|parser| parser.quantified(true))?
        } else {
            self.nested(|parser| parser.quantified(false))?
        };
        self.scope.pop();
        let flip = |formula: Formula| {
            if universal {
                formula.negated()
            } else {
                formula
            }
        };
        Ok(flip(Formula::exists(vec![variable], flip(body))))
    }

    #[inline(never)]
    fn atom(&mut self) -> Result<Formula> {
        if self.eat("true")? {
            return Ok(Formula::And(Vec::new()));
        }
        if self.eat("false")? {
            return Ok(Formula::And(Vec::new()).negated());
        }
        let applied = self.cursor.next()?.token == Token::Fixed("(");
        match self.cursor.token {
            Token::Number(value) => self.letter_test(value),
            Token::Quoted(character) => self.letter_test(character as usize),
            Token::Name(name) if applied => match *name.as_bytes() {
                [letter] => self.letter_test(letter.into()),
                _ => Err(self.cursor.unexpected("a single letter before `(`")),
            },
            Token::Name(_) | Token::Fixed("first" | "last") => self.comparisons(),
            _ => Err(self.cursor.unexpected("a formula")),
        }
    }

    fn letter_test(&mut self, value: usize) -> Result<Formula> {
        let known = u32::try_from(value)
            .ok()
            .filter(|&symbol| self.alphabet.find(symbol).is_some());
        let symbol = known.ok_or_else(|| self.cursor.unexpected("a letter of the alphabet"))?;
        let unused = self.classes.len();
        let class = *self.classes.entry(symbol).or_insert(unused);
        self.advance()?;
        self.expect("(")?;
        let mut helpers = Helpers::default();
        let position = self.position(&mut helpers)?;
        self.expect(")")?;
        Ok(helpers.around(Formula::Atom(Atom::Letter(position, class))))
    }

    fn comparisons(&mut self) -> Result<Formula> {
        let mut links = Vec::new();
        loop {
            let mut helpers = Helpers::default();
            let left = self.position(&mut helpers)?;
            let relation = self
                .relation()
                .ok_or_else(|| self.cursor.unexpected("a comparison"))?;
            self.advance()?;
            let right_side = self.cursor;
            let right = self.position(&mut helpers)?;
            let less = |x, y| Formula::Atom(Atom::Less(x, y));
            let equal = Formula::Atom(Atom::Ahead(left, right, 0));
            links.push(helpers.around(match relation {
                "<" => less(left, right),
                ">" => less(right, left),
                "<=" => less(right, left).negated(),
                ">=" => less(left, right).negated(),
                "=" => equal,
                _ => equal.negated(),
            }));
            if self.relation().is_none() {
                return Ok(Formula::all(links));
            }
            // The right side of one link is read again as the left side of the next.
            self.cursor = right_side;
        }
    }

    fn relation(&self) -> Option<&'static str> {
        match self.cursor.token {
            Token::Fixed(relation @ ("<" | "<=" | "=" | "!=" | ">=" | ">")) => Some(relation),
            _ => None,
        }
    }

    /// A variable that stands for the position.
    fn position(&mut self, helpers: &mut Helpers) -> Result<Variable> {
        let base = match self.cursor.token {
            Token::Fixed("first") => self.define(helpers, Atom::First),
            Token::Fixed("last") => self.define(helpers, Atom::Last),
            Token::Name(name) => {
                let bound = self
                    .scope
                    .iter()
                    .rfind(|&&variable| self.names[variable] == Some(name));
                *bound.ok_or_else(|| {
                    syntax_error(self.cursor.offset, format!("no quantifier binds `{name}`"))
                })?
            }
            _ => return Err(self.cursor.unexpected("a variable, `first` or `last`")),
        };
        self.advance()?;
        let forward = self.eat("+")?;
        if !forward && !self.eat("-")? {
            return Ok(base);
        }
        let Token::Number(offset) = self.cursor.token else {
            return Err(self.cursor.unexpected("a number"));
        };
        self.advance()?;
        Ok(match (offset, forward) {
            (0, _) => base,
            (_, true) => self.define(helpers, |moved| Atom::Ahead(base, moved, offset)),
            (_, false) => self.define(helpers, |moved| Atom::Ahead(moved, base, offset)),
        })
    }

    fn define(
        &mut self,
        helpers: &mut Helpers,
        condition: impl FnOnce(Variable) -> Atom,
    ) -> Variable {
        let variable = self.names.len();
        self.names.push(None);
        helpers.variables.push(variable);
        helpers.conditions.push(Formula::Atom(condition(variable)));
        variable
    }
}
