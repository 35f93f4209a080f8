//! `Data` from anything that serde can serialize or deserialize.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use serde::Serialize;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::Data;
use crate::TemplateError;

impl Data {
    /// The data that `value` has in JSON's model, with the fields of a struct in their order.
    ///
    /// ```
    /// use dtml::{Data, Environment};
    ///
    /// #[derive(serde::Serialize)]
    /// struct Page {
    ///     tags: Vec<&'static str>,
    /// }
    ///
    /// let data = Data::from_serde(&Page { tags: vec!["R&D", "sales"] })?;
    /// let source = "<dtml-in tags><li>&dtml-sequence-item;</dtml-in>";
    /// let html = Environment::new().compile("tags", source)?.render(&data)?;
    /// assert_eq!(html, "<li>R&amp;D<li>sales");
    /// # Ok::<(), dtml::TemplateError>(())
    /// ```
    pub fn from_serde<T: Serialize + ?Sized>(value: &T) -> Result<Self, TemplateError> {
        serde_json::to_vec(value)
            .and_then(|json| serde_json::from_slice(&json))
            .map_err(|error| TemplateError::new("ValueError", &error.to_string()))
    }
}

impl<'de> Deserialize<'de> for Data {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(DataVisitor)
    }
}

struct DataVisitor;

impl<'de> Visitor<'de> for DataVisitor {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("data for a template")
    }

    fn visit_unit<E>(self) -> Result<Data, E> {
        Ok(Data::None)
    }

    fn visit_none<E>(self) -> Result<Data, E> {
        Ok(Data::None)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Data, D::Error> {
        Data::deserialize(deserializer)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Data, E> {
        Ok(flag.into())
    }

    fn visit_i64<E>(self, n: i64) -> Result<Data, E> {
        Ok(n.into())
    }

    /// Beyond `i64`, the digits are kept as text, since a float would lose some.
    fn visit_u64<E>(self, n: u64) -> Result<Data, E> {
        Ok(i64::try_from(n).map_or_else(|_| n.to_string().into(), Data::Int))
    }

    fn visit_f64<E>(self, x: f64) -> Result<Data, E> {
        Ok(x.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Data, E> {
        Ok(text.into())
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Data, E> {
        Ok(Data::Bytes(bytes.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Data, A::Error> {
        let mut items: Vec<Data> = Vec::new();
        while let Some(item) = sequence.next_element()? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Data, A::Error> {
        let mut fields: Vec<(String, Data)> = Vec::new();
        while let Some(field) = map.next_entry()? {
            fields.push(field);
        }
        Ok(Data::record(fields))
    }
}
