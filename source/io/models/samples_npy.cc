// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "io/models/samples_layout.h"

// The header of a NumPy file.
namespace dealpw::internal
{
  namespace
  {
    /** The text of a value in a Python dictionary, without its brackets. */
    std::string_view
    npy_entry(const std::string_view header, const std::string &key)
    {
      const std::size_t colon = header.find(':', header.find(key));
      const std::string_view rest =
        colon == std::string_view::npos ? "" : trim(header.substr(colon + 1));
      if (rest.empty())
        refuse("its NumPy header has no ", key);
      if (rest[0] != '(' && rest[0] != '\'' && rest[0] != '"')
        return trim(rest.substr(0, rest.find_first_of(",}")));
      return rest.substr(1, rest.find(rest[0] == '(' ? ')' : rest[0], 1) - 1);
    }


    BinaryType
    npy_type(const std::string_view code)
    {
      for (const std::size_t size : {1UL, 2UL, 4UL, 8UL, sizeof(long double)})
        for (const char order : {'<', '>', '|'})
          for (const auto &[letter, kind] :
               {std::pair{'f', BinaryType::floating_point},
                {'i', BinaryType::signed_integer},
                {'u', BinaryType::unsigned_integer}})
            if (code == std::string{order, letter} + std::to_string(size) &&
                (letter == 'f' ? size > 1 : size <= 8))
              return {kind, size, order == '>'};
      refuse("is a NumPy array of the type ",
             in_quotes(code),
             ", but a model needs real floats or integers");
    }
  } // namespace


  SampleLayout
  npy_layout(std::string bytes, const SampleRequest &request)
  {
    if (bytes.size() < 12)
      refuse("its NumPy header is cut short");
    if (bytes[6] < 1 || bytes[6] > 3)
      refuse("is a NumPy file of the unknown version ", int{bytes[6]});
    const BinaryType length{BinaryType::unsigned_integer,
                            bytes[6] == 1 ? 2U : 4U};
    const std::size_t start =
      8 + length.size + static_cast<std::size_t>(length.decode(&bytes[8]));
    if (start > bytes.size())
      refuse("its NumPy header is cut short");
    const std::string_view header =
      std::string_view(bytes).substr(0, start).substr(8 + length.size);

    const BinaryType type = npy_type(npy_entry(header, "descr"));
    const std::string_view order = npy_entry(header, "fortran_order");
    if (order != "True" && order != "False")
      refuse("its NumPy header has the fortran_order ", in_quotes(order));

    Counts shape;
    const std::string_view sizes = npy_entry(header, "shape");
    for (const std::string &size : split(sizes, ','))
      if (const double n =
            to_number(size.substr(0, size.find('L'))).value_or(0);
          n >= 1 && n < 4e9 && n == std::floor(n))
        shape.push_back(static_cast<unsigned int>(n));
      else
        refuse("is a NumPy array of the shape ", in_quotes(sizes));
    while (shape.size() > request.axes_or_all().size() &&
           std::count(shape.begin(), shape.end(), 1) > 0)
      shape.erase(std::find(shape.begin(), shape.end(), 1));
    if (shape.empty())
      refuse("is a single NumPy number, not an array");
    if (n_samples(shape) * type.size != bytes.size() - start)
      refuse("has ",
             bytes.size() - start,
             " bytes after its NumPy header, which announces ",
             describe_counts(shape),
             " numbers of ",
             type.size,
             " bytes");

    SampleLayout layout;
    layout.counts = agreed_counts(shape, request);
    layout.order = request.axes_or_all();
    if (order == "True" && shape.size() > 1)
      std::reverse(layout.order.begin(), layout.order.end());
    layout.tells_format = true;
    layout.kind = "NumPy " + type.name();
    bytes.erase(0, start);
    layout.values = {type, std::move(bytes)};
    return layout;
  }
} // namespace dealpw::internal
