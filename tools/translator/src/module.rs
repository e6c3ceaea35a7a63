//! One Rust module as one WhyML module: its types, then its lemmas, then its functions.

use heck::ToUpperCamelCase;
use syn::Item;

use crate::Purpose;
use crate::body::{Body, logic};
use crate::declarations::{Declarations, definitions};
use crate::error::Result;
use crate::outline::dependency_order;
use crate::proof_text::{self, Notes};
use crate::types::Type;

pub(crate) struct Module<'a> {
    pub(crate) name: String,
    pub(crate) source: &'a str,
    pub(crate) syntax: syn::File,
    pub(crate) imports: Vec<String>,
    pub(crate) lemmas: &'a str,
}

impl Module<'_> {
    pub(crate) fn file(&self) -> String {
        format!("{}.rs", self.name)
    }

    /// Adds the module's items to `declarations`, which has those of its imports, and translates it.
    pub(crate) fn translate(
        &self,
        declarations: &mut Declarations,
        purpose: Purpose,
    ) -> Result<String> {
        let mut text =
            format!("module {}\nuse export circuits.Circuits\nimport IntVec\n", title(&self.name));
        text.extend(self.imports.iter().map(|import| format!("use export {}\n", title(import))));
        for item in &self.syntax.items {
            let known = vector_elements(declarations);
            declarations.declare(item)?;
            if let Item::Struct(item) = item {
                let is_new = |ty: &Type| known.iter().all(|old| old.vectors() != ty.vectors());
                let new = vector_elements(declarations).into_iter().filter(is_new);
                text.extend(new.map(|element| vector_model(&element)));
                text += &record(declarations, &item.ident.to_string());
            }
        }
        let file = format!("{}.mlw", self.name);
        let lemmas = proof_text::lemmas(self.lemmas).map_err(|error| error.in_file(&file))?;
        text += &logic(&lemmas, declarations, &[]);
        Ok(text + "\n" + &self.functions(declarations, purpose)? + "end\n\n")
    }

    fn functions(&self, declarations: &Declarations, purpose: Purpose) -> Result<String> {
        let (mut notes, file) = (Notes::of(self.source)?, self.file());
        let mut functions = Vec::new();
        for item in &self.syntax.items {
            for definition in definitions(item)? {
                let body = Body::new(declarations, &mut notes, &file, purpose);
                functions.push((definition.name(), body.translate(&definition)?));
            }
        }
        if let Some(note) = notes.above(usize::MAX).first() {
            return Err(note.misplaced());
        }
        let nodes: Vec<_> = functions.iter().map(|(name, f)| (&**name, &*f.callees)).collect();
        Ok(dependency_order(&nodes)?.into_iter().map(|index| &*functions[index].1.text).collect())
    }
}

fn title(module: &str) -> String {
    module.to_upper_camel_case()
}

/// The types of which fields hold vectors, inner ones first. The model itself has those of integers
/// and of their vectors.
fn vector_elements(declarations: &Declarations) -> Vec<Type> {
    fn collect(ty: &Type, elements: &mut Vec<Type>) {
        if let Type::Vector(element, _) = ty {
            collect(element, elements);
            let is_known = elements.iter().any(|known| known.vectors() == element.vectors());
            if !is_known && !["IntVec", "IntVecVec"].contains(&&*element.vectors()) {
                elements.push((**element).clone());
            }
        }
    }
    let mut elements = Vec::new();
    let fields = declarations.structs.values().flat_map(|declared| &declared.fields);
    fields.for_each(|(_, ty)| collect(ty, &mut elements));
    elements
}

fn vector_model(element: &Type) -> String {
    let (scope, ty) = (element.vectors(), element.whyml());
    format!(
        "clone machine.Vector as {scope} with type element = {ty}, axiom length_bounds\n\
         clone machine.Cell as {scope}Cell with type content = {scope}.vector\n"
    )
}

/// Fields take an underscore, which keeps them apart from variables.
fn record(declarations: &Declarations, name: &str) -> String {
    let declared = &declarations.structs[name];
    let fields = declared.fields.iter().map(|(field, ty)| {
        let is_mutable = !declared.is_copy && !declarations.is_object(ty);
        format!("{}_{field}: {}", if is_mutable { "mutable " } else { "" }, ty.whyml())
    });
    let fields = fields.collect::<Vec<_>>().join("; ");
    format!("type {} = {{ {fields} }}\n", Type::Struct(name.into()).whyml())
}
